// The bolts that the pages offer.

/** A link's width and its holes for each thread, in millimetres. */
export const THREADS = {
  M2: { width: 7, hole: 2.2 }, M3: { width: 10, hole: 3.2 }, M4: { width: 12, hole: 4.3 },
  M5: { width: 15, hole: 5.3 }, M6: { width: 18, hole: 6.4 }, M8: { width: 24, hole: 8.4 },
};
