/** The slot for the key between these quotes. */
export declare function slotOfKey(start: usize, end: usize): i32;
