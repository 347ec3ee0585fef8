/** Writes the shortest decimal that gives the same double back, and returns where it ends. */
export declare function wordDouble(to: usize, value: f64): usize;
