// The paper's two experiments, with its methods and its settings.
import { startJob } from "./job-view.js";
import { uploadArray } from "./npy.js";
import { BLUR_LENGTH, deblurring, robustRegression } from "./problems.js";

export const asInPaper = (method, gamma) => ({
  method,
  options: { gamma },
  tolerances: { residual: 1e-7 },
});

export const BLUR_GAMMA = 1e5;

export async function deblurringJob(seen) {
  const K = { operator: "motion_blur", length: BLUR_LENGTH };
  return { problem: { type: "inverse", K, f: await uploadArray(seen) }, penalty: { w: 0.9 ** 33 } };
}

export async function runDeblurring() {
  const { original, seen } = deblurring();
  await startJob({
    title: "The paper's deblurring",
    about:
      "A picture is smeared sideways, with 5% of noise. Most of it was black, and the paper's " +
      "method uses that to undo the blur.",
    job: { ...(await deblurringJob(seen)), ...asInPaper("modbssn", BLUR_GAMMA) },
    pictures: { Original: original, Before: seen },
  });
}

export async function runRobustRegression() {
  const { X, y, truth } = robustRegression();
  const data = { X: await uploadArray(X), y: await uploadArray(y) };
  await startJob({
    title: "The paper's robust regression",
    about:
      "Of 100 features 8 matter, and a tenth of the 10,000 rows are outliers. The penalty is " +
      "lowered step by step, and the best model with 8 features is kept.",
    job: {
      problem: { type: "regression", ...data, loss: "l1_l2", intercept: false },
      select: { rule: "support", nonzeros: 8 },
      ...asInPaper("modbssn", 10),
    },
    truth,
  });
}
