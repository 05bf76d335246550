/** Gives the heap room for at least `bytes` more. */
export declare function refillHeap(heap: usize, bytes: i32): void;
