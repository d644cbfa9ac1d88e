// Between grey images and the browser's pictures.
import { tabulate } from "./arrays.js";
import { element } from "./dom.js";

export async function greyOf(file) {
  const bitmap = await createImageBitmap(file, { colorSpaceConversion: "none" });
  const { width, height } = bitmap;
  const context = element("canvas", { width, height }).getContext("2d");
  context.drawImage(bitmap, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  return tabulate(height, width, (i, k) => {
    const at = 4 * (i * width + k);
    return (0.299 * data[at] + 0.587 * data[at + 1] + 0.114 * data[at + 2]) / 255;
  });
}

export function paint(canvas, { shape: [height, width], values }) {
  const pixels = new ImageData(width, height);
  for (let p = 0; p < values.length; p++) {
    pixels.data[4 * p] = pixels.data[4 * p + 1] = pixels.data[4 * p + 2] = 255 * values[p];
    pixels.data[4 * p + 3] = 255;
  }
  Object.assign(canvas, { width, height }).getContext("2d").putImageData(pixels, 0, 0);
  return canvas;
}

export const pngOf = (image) =>
  new Promise((resolve) => paint(element("canvas"), image).toBlob(resolve));
