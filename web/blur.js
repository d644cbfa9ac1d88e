// Blurs, as kernels with odd sides and a sum of 1.
import { sum, tabulate } from "./arrays.js";

/** `weightAt` takes the offset from the centre: down, and to the right. */
export function kernelOf(rise, reach, weightAt) {
  const { shape, values } = tabulate(2 * rise + 1, 2 * reach + 1, (i, k) =>
    weightAt(i - rise, k - reach),
  );
  const total = sum(values);
  return { shape, values: values.map((value) => value / total) };
}

export function gaussianKernel(deviation) {
  const reach = Math.round(4 * deviation);
  return kernelOf(reach, reach, (i, k) => Math.exp(-(i * i + k * k) / (2 * deviation ** 2)));
}

/** A streak, counterclockwise from the horizontal. A pixel weighs the length that crosses it. */
export function motionKernel(length, degrees) {
  const angle = (degrees * Math.PI) / 180;
  const [down, right] = [-Math.sin(angle), Math.cos(angle)];
  const extent = (slope) => Math.max(0, Math.ceil((length * Math.abs(slope) - 1) / 2));
  const crossing = (at, slope) => [(at - 0.5) / slope, (at + 0.5) / slope].sort((a, b) => a - b);
  return kernelOf(extent(down), extent(right), (i, k) => {
    const [rows, columns] = [crossing(i, down), crossing(k, right)];
    const enters = Math.max(rows[0], columns[0], -length / 2);
    return Math.max(0, Math.min(rows[1], columns[1], length / 2) - enters);
  });
}

/**
 * The light that the blur carries into the image from beyond its edges, if each edge goes on as it
 * is. The daemon takes black there; left in the image, this light would ring across it.
 */
export function lightFromOutside({ shape, values }, kernel) {
  const [height, width] = shape;
  const [rise, reach] = kernel.shape.map((side) => (side - 1) / 2);
  const within = (at, side) => Math.min(Math.max(at, 0), side - 1);
  const light = new Float64Array(values.length);
  kernel.values.forEach((weight, tap) => {
    const down = Math.floor(tap / kernel.shape[1]) - rise;
    const right = (tap % kernel.shape[1]) - reach;
    const strip = right > 0 ? [0, right] : [width + right, width];
    for (let i = 0; weight && i < height; i++) {
      const source = within(i - down, height);
      const [from, to] = source === i - down ? strip : [0, width];
      for (let k = Math.max(from, 0); k < Math.min(to, width); k++)
        light[i * width + k] += weight * values[source * width + within(k - right, width)];
    }
  });
  return light;
}

/** With black outside the image, as the daemon has it. */
export function convolve(image, kernel) {
  const [height, width] = image.shape;
  const [rise, reach] = kernel.shape.map((side) => (side - 1) / 2);
  return tabulate(height, width, (row, column) => {
    let total = 0;
    for (let i = Math.max(0, row - rise); i <= Math.min(height - 1, row + rise); i++) {
      const taps = (row - i + rise) * kernel.shape[1] + column + reach;
      for (let k = Math.max(0, column - reach); k <= Math.min(width - 1, column + reach); k++)
        total += kernel.values[taps - k] * image.values[i * width + k];
    }
    return total;
  });
}
