// From an image and the form to a job.
import { gaussianKernel, lightFromOutside, motionKernel } from "./blur.js";
import { byId } from "./dom.js";
import { numberIn, showFieldsInUse, wireForm } from "./forms.js";
import { greyOf, paint } from "./images.js";
import { startJob } from "./job-view.js";
import { uploadArray } from "./npy.js";

const TOLERANCE = 1e-5; // a tighter one changes nothing that the eye can see

const form = byId("image-form");

let fileName = "";
let datasetId = "";
let before = null;

export async function offerImage(file, dataset) {
  before = await greyOf(file).catch(() => null); // the daemon also reads a gzipped PNG
  fileName = file.name;
  datasetId = dataset.id;
  byId("thumbnail").hidden = !before;
  if (before) paint(byId("thumbnail"), before);
  form.reset();
  form.elements.goesOn.checked = Boolean(before);
  form.elements.goesOn.disabled = !before;
  showFieldsInUse(form);
}

function ownLight(kernel) {
  const outside = lightFromOutside(before, kernel);
  return { shape: before.shape, values: before.values.map((value, p) => value - outside[p]) };
}

async function deblur() {
  const { blur, deviation, streak, angle, w, ridge, goesOn } = form.elements;
  const penalty = { w: numberIn(w), ridge: numberIn(ridge), lower: 0, upper: 1 };
  const kernel =
    blur.value === "gaussian"
      ? gaussianKernel(numberIn(deviation))
      : motionKernel(numberIn(streak), numberIn(angle));
  const K = { operator: "convolution", kernel: await uploadArray(kernel) };
  const f = goesOn.checked ? await uploadArray(ownLight(kernel)) : { dataset: datasetId };
  const problem = { type: "inverse", K, f };
  await startJob({
    title: `${fileName} deblurred`,
    job: { problem, penalty, tolerances: { kkt: TOLERANCE } },
    pictures: before ? { Before: before } : {},
  });
}

export const wireImageForm = () => wireForm(form, deblur);
