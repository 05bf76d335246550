// Compresses with the library; a kernel decompresses. The package's own entry starts asynchronously, and allocates and
// copies twice for each call. This drives its Emscripten module directly, and loads it only when a file needs it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { SqlError } from '../../../catalog/errors.js';

const DEFAULT_LEVEL = 3;

interface Zstd {
  HEAPU8: Uint8Array;
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => unknown): unknown;
  init(): void;
  _malloc(bytes: number): number;
  _free(address: number): void;
  _ZSTD_isError(result: number): number;
  _ZSTD_compressBound(bytes: number): number;
  _ZSTD_compress(out: number, room: number, input: number, bytes: number, level: number): number;
}

let loaded: Zstd | undefined;

function load(): Zstd {
  const require = createRequire(import.meta.url);
  const folder = dirname(require.resolve('@bokuweb/zstd-wasm'));
  const zstd = (require(join(folder, 'zstd.js')) as { Module: Zstd }).Module;
  const module = new WebAssembly.Module(readFileSync(join(folder, 'zstd.wasm')));
  zstd.instantiateWasm = (imports, receive) => receive(new WebAssembly.Instance(module, imports));
  zstd.init();
  return zstd;
}

/** Kept between calls, in the module's own heap. */
let workspace = { address: 0, bytes: 0 };

/** The result is a view of the workspace, good until the next call. */
export function zstdCompress(input: Uint8Array, level = DEFAULT_LEVEL): Uint8Array {
  const zstd = (loaded ??= load());
  const room = zstd._ZSTD_compressBound(input.length);
  const bytes = input.length + room;
  if (bytes > workspace.bytes) {
    zstd._free(workspace.address);
    const address = zstd._malloc(bytes);
    workspace = { address, bytes: address && bytes };
    if (!address) throw new SqlError('53200', `out of memory for a Zstandard page of ${room} bytes`);
  }
  zstd.HEAPU8.set(input, workspace.address);
  const out = workspace.address + input.length;
  const length = zstd._ZSTD_compress(out, room, workspace.address, input.length, level);
  if (zstd._ZSTD_isError(length)) throw new SqlError('53200', 'out of memory for Zstandard compression');
  return zstd.HEAPU8.subarray(out, out + length);
}
