// S3's operations, all asynchronous. This is loaded only where s3:// is used: on an I/O thread, or for the warehouse.
export { identify, list, read } from './objects.js';
export { putStream } from './put-stream.js';
export { move, remove, removeTree } from './trees.js';
export { abortUpload, abortUploads, beginUpload, finishUpload, put, putPart } from './uploads.js';
