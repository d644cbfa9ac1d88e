// From a table and the form to a job.
import { byId, fillList } from "./dom.js";
import { sentence } from "./errors.js";
import { numberIn, showFieldsInUse, wireForm } from "./forms.js";
import { startJob } from "./job-view.js";
import { markColumns, showPreview, untickedColumns } from "./preview.js";

const MOST_WARNINGS = 8;

const form = byId("table-form");
const { response, loss, rule } = form.elements;

let fileName = "";
let dataset = null;

const hasColumns = () => dataset.format === "csv"; // a LIBSVM file has labels instead

/** The last column that could be one. */
function likelyResponse() {
  const { faults, types, binary } = dataset;
  const suits = faults.map((fault, k) => !fault && (binary[k] || types[k] !== "text"));
  return suits.includes(true) ? suits.lastIndexOf(true) : suits.length - 1;
}

function suggestLoss() {
  if (dataset.binary[response.selectedIndex]) loss.value = "logistic";
  else if (loss.value === "logistic") loss.value = "squared";
}

function showColumns() {
  response.replaceChildren();
  for (const name of dataset.columns) response.add(new Option(name, name));
  response.selectedIndex = likelyResponse();
  suggestLoss();
  showPreview(dataset);
  markColumns(dataset, response.selectedIndex);
}

function showWarnings(warnings = []) {
  const lines = warnings.slice(0, MOST_WARNINGS).map(sentence);
  if (warnings.length > lines.length) lines.push(`And ${warnings.length - lines.length} more.`);
  fillList(byId("table-warnings"), lines);
}

export function offerTable(file, description) {
  fileName = file.name;
  dataset = description;
  form.reset();
  byId("preview").hidden = byId("preview-note").hidden = !hasColumns();
  byId("response-field").hidden = !hasColumns();
  byId("missing-field").hidden = !dataset.missing?.some(Boolean);
  showWarnings(dataset.warnings);
  if (hasColumns()) showColumns();
  showFieldsInUse(form);
}

function readProblem() {
  const { delta, rho, missing, standardize } = form.elements;
  const exclude = hasColumns() ? untickedColumns() : [];
  return {
    type: "regression",
    table: dataset.id,
    ...(hasColumns() && { response: response.value }),
    ...(exclude.length > 0 && { exclude }),
    ...(!byId("missing-field").hidden && missing.checked && { missing: "drop" }),
    loss: loss.value,
    ...(loss.value === "huber" && { delta: numberIn(delta) }),
    ...(loss.value === "l1_l2" && { rho: numberIn(rho) }),
    standardize: standardize.checked,
  };
}

function readSelect() {
  if (rule.value === "aic" || rule.value === "bic") return { rule: rule.value };
  return { rule: "cv", folds: numberIn(form.elements.folds), choose: rule.value };
}

function readJob() {
  const { w, ridge, method, kkt } = form.elements;
  const isGiven = rule.value === "given";
  return {
    problem: readProblem(),
    penalty: { ...(isGiven && { w: numberIn(w) }), ridge: numberIn(ridge) },
    ...(!isGiven && { select: readSelect() }),
    method: method.value,
    tolerances: { kkt: numberIn(kkt) },
  };
}

export function wireTableForm() {
  response.onchange = suggestLoss;
  form.onchange = () => hasColumns() && markColumns(dataset, response.selectedIndex);
  wireForm(form, () => {
    const title = hasColumns() ? `${response.value} in ${fileName}` : fileName;
    return startJob({ title, job: readJob() });
  });
}
