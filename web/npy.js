// Sends an array to the daemon as a NumPy file, so that a job names it and stays short.
import { upload } from "./api.js";

const MAGIC = [0x93, ...new TextEncoder().encode("NUMPY"), 1, 0];
const HEADER_BYTES = 118; // the values then start at byte 128

/** Gives {dataset: ID}, which stands for the array in a job. */
export async function uploadArray({ shape, values }) {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},)}`;
  const file = new Blob([
    new Uint8Array([...MAGIC, HEADER_BYTES, 0]),
    `${header.padEnd(HEADER_BYTES - 1)}\n`,
    values,
  ]);
  return { dataset: (await upload(file)).id };
}
