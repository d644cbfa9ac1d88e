// Wires the page up.
import { byId } from "./dom.js";
import { attempt, clearErrors } from "./errors.js";
import { runDeblurring, runRobustRegression } from "./experiments.js";
import { wireImageForm } from "./image-form.js";
import { retryWithToken, takeFile, wireIntake } from "./intake.js";
import { wireJobList } from "./job-list.js";
import { showJob } from "./job-view.js";
import { runRace } from "./race.js";
import { sampleImage, sampleTable } from "./samples.js";
import { wireTableForm } from "./table-form.js";
import { onToken, tokenField } from "./token.js";

const examples = {
  "sample-table": () => sampleTable().then(takeFile),
  "sample-image": () => sampleImage().then(takeFile),
  "run-deblurring": runDeblurring,
  "run-robust": runRobustRegression,
  "run-race": runRace,
};
for (const [id, action] of Object.entries(examples))
  byId(id).onclick = () => attempt(byId(id), action);

wireIntake();
wireTableForm();
wireImageForm();
wireJobList();
tokenField.oninput = () => clearErrors(tokenField); // any later, the page would move under a click
onToken(() => {
  retryWithToken();
  showJob();
});
window.onhashchange = showJob;
showJob();
