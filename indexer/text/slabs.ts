/** Lets `fill` write at most `mostBytes`, and gives as many as it says it wrote. */
export type SlabWriter = (mostBytes: number, fill: (bytes: Buffer, start: number) => number) => Buffer;

/**
 * Articles share large buffers because thousands of small ones are slow to allocate, and slower to send to another
 * thread. A buffer lasts as long as any piece of it, so what is kept longer needs a writer of its own.
 */
export function slabWriter(slabBytes = 1 << 20): SlabWriter {
  let slab = Buffer.alloc(0);
  let used = 0;
  return (mostBytes, fill) => {
    if (used + mostBytes > slab.length) {
      slab = Buffer.allocUnsafeSlow(Math.max(slabBytes, mostBytes));
      used = 0;
    }
    const start = used;
    const length = fill(slab, start);
    // Aligned, so that the bytes can be seen as 32-bit numbers.
    used = (start + length + 3) & ~3;
    return slab.subarray(start, start + length);
  };
}

/** For tokens on their way to the index. */
export const inSlab = slabWriter();
