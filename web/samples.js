// Files for those who have none. They go the way of any dropped file.
import { request } from "./api.js";
import { convolve, gaussianKernel, lightFromOutside } from "./blur.js";
import { byId } from "./dom.js";
import { greyOf, pngOf } from "./images.js";
import { Random } from "./random.js";

const NOISE = 0.005;

const asset = async (name) => (await request(`page/${name}`)).blob();

export const sampleTable = async () => new File([await asset("diabetes.csv")], "diabetes.csv");

/** Galaxies, under the blur that the form starts with. */
export async function sampleImage() {
  const kernel = gaussianKernel(Number(byId("deviation").defaultValue));
  const sky = await greyOf(await asset("hubble.png"));
  const { shape, values } = convolve(sky, kernel);
  const outside = lightFromOutside(sky, kernel);
  const random = new Random(0);
  const seen = values.map((value, p) => value + outside[p] + NOISE * random.normal());
  return new File([await pngOf({ shape, values: seen })], "galaxies.png", { type: "image/png" });
}
