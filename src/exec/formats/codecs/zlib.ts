// Node's synchronous zlib calls take all of their input at once and allocate their output, and its streams are
// asynchronous. This drives the handle that lies under both, which Node does not document.
import type { Transform } from 'node:stream';
import { constants, createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';

interface Internals {
  _handle: {
    writeSync(
      flush: number,
      input: Uint8Array,
      from: number,
      bytes: number,
      out: Uint8Array,
      at: number,
      room: number,
    ): void;
    reset(): void;
    onerror(message: string): void;
  };
  /** The room that is left, and the input. */
  _writeState: Uint32Array;
}

export class Zlib {
  /** Why a step failed. It can take no more after that. */
  fault: string | undefined;
  private readonly internals: Internals;

  constructor(
    private readonly stream: Transform,
    private readonly finish = constants.Z_FINISH,
  ) {
    this.internals = stream as unknown as Internals;
    this.internals._handle.onerror = (message) => void (this.fault = message);
  }

  step(input: Uint8Array, out: Uint8Array, isLast: boolean): { rest: Uint8Array; written: number } {
    const { _handle: handle, _writeState: left } = this.internals;
    handle.writeSync(isLast ? this.finish : constants.Z_NO_FLUSH, input, 0, input.length, out, 0, out.length);
    return { rest: input.subarray(input.length - left[1]), written: out.length - left[0] };
  }

  reset(): void {
    this.internals._handle.reset();
  }

  close(): void {
    this.stream.destroy();
  }
}

const DECODERS = {
  gzip: () => new Zlib(createGunzip()),
  zlib: () => new Zlib(createInflate()),
  brotli: () => new Zlib(createBrotliDecompress(), constants.BROTLI_OPERATION_FINISH),
};

type Wrapping = keyof typeof DECODERS;

const idle = new Map<Wrapping, Zlib>();

/** The size of the output, unless the input is damaged or leaves no byte of `out` to spare. */
export function decodeWhole(wrapping: Wrapping, input: Uint8Array, out: Uint8Array): number | undefined {
  const decoder = idle.get(wrapping) ?? DECODERS[wrapping]();
  const { written } = decoder.step(input, out, true);
  if (decoder.fault) {
    idle.delete(wrapping);
    decoder.close();
    return undefined;
  }
  decoder.reset();
  idle.set(wrapping, decoder);
  return written < out.length ? written : undefined;
}
