// An array here is {shape, values}, with the values row by row. So is an image, with white at 1.

export function tabulate(rows, columns, valueAt) {
  const values = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < columns; k++) values[i * columns + k] = valueAt(i, k);
  return { shape: [rows, columns], values };
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const norm = (values) => Math.sqrt(sum(values.map((value) => value * value)));

/** At most `most` entries, evenly spaced, with the first and the last among them. */
export function thinned(entries, most) {
  if (entries.length <= most) return entries;
  const stride = (entries.length - 1) / (most - 1);
  return Array.from({ length: most }, (_, j) => entries[Math.round(j * stride)]);
}
