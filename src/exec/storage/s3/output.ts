import type { Pending } from '../bridge.js';
import type { NewFile } from '../store.js';
import { currentConfig, s3 } from './blocking.js';
import { Spool } from './spool.js';
import type { Upload } from './uploads.js';

/** S3 takes 10,000 parts, so their size doubles after each so many. */
const PARTS_PER_SIZE = 2000;
/** For all the uploads of a thread. */
const PARTS_IN_FLIGHT = 3;

/** Oldest first. */
const inFlight = new Set<Pending<string>>();

function waitForRoom(): void {
  for (const part of inFlight) {
    if (inFlight.size < PARTS_IN_FLIGHT) return;
    inFlight.delete(part);
    part.wait();
  }
}

/** A small object goes in one request, and a large one in parts while it is written. */
export class S3Output implements NewFile {
  private readonly config = currentConfig();
  private readonly spool = new Spool();
  private readonly parts: Pending<string>[] = [];
  private upload?: Upload;
  private size = 0;
  /** What was sent last may have made the object. */
  private mayExist = false;

  constructor(private readonly path: string) {}

  write(bytes: Uint8Array): void {
    this.size += bytes.length;
    for (let rest = bytes; rest.length > 0;) {
      const partBytes = this.config.partBytes * 2 ** Math.floor(this.parts.length / PARTS_PER_SIZE);
      if (this.spool.bytes === partBytes) {
        this.sendPart();
      } else {
        const fitting = rest.subarray(0, partBytes - this.spool.bytes);
        this.spool.append(fitting);
        rest = rest.subarray(fitting.length);
      }
    }
  }

  finish(): void {
    const { config, upload } = this;
    if (!upload) {
      this.mayExist = true;
      return s3.put(config, this.path, this.spool.take()).wait();
    }
    this.sendPart();
    const etags = this.parts.map((part) => part.wait());
    this.forgetParts();
    this.mayExist = true;
    s3.finishUpload(config, upload, etags, this.size).wait();
    this.upload = undefined;
  }

  /** It waits for nothing, since the task may have been cancelled. */
  abort(): void {
    this.forgetParts();
    if (this.upload) s3.abortUpload(this.config, this.upload);
    if (this.mayExist) s3.remove(this.config, [this.path]);
    [this.upload, this.mayExist] = [undefined, false];
    try {
      this.spool.clear();
    } catch {
      // The scratch folder goes with its executor.
    }
  }

  private sendPart(): void {
    this.upload ??= s3.beginUpload(this.config, this.path).wait();
    waitForRoom();
    const part = s3.putPart(this.config, this.upload, this.parts.length + 1, this.spool.take());
    this.parts.push(part);
    inFlight.add(part);
  }

  private forgetParts(): void {
    for (const part of this.parts.splice(0)) {
      part.abandon();
      inFlight.delete(part);
    }
  }
}
