// Takes a file, uploads it, and opens the form that suits what the daemon found in it.
import { upload } from "./api.js";
import { byId, reveal } from "./dom.js";
import { clearErrors, markError } from "./errors.js";
import { counted } from "./format.js";
import { offerImage } from "./image-form.js";
import { offerTable } from "./table-form.js";

const chooser = byId("file");
const reading = byId("reading-form");

let latest = null; // the file
let lacksToken = false;
let uploading = new AbortController();

function showCard(title, shape, { table = false, image = false, options = false }) {
  byId("data-title").textContent = title;
  byId("data-shape").textContent = shape;
  byId("table-form").hidden = !table;
  byId("image-form").hidden = !image;
  byId("reading").hidden = !options;
  byId("data").hidden = false;
}

async function offer(file, dataset) {
  const [rows, columns = 1] = dataset.shape;
  const shape = `${counted(rows, "row")}, ${counted(columns, "column")}`;
  if (dataset.format === "png") {
    await offerImage(file, dataset);
    showCard(file.name, `${columns} × ${rows} pixels`, { image: true });
  } else if (dataset.format === "csv" || dataset.format === "libsvm") {
    offerTable(file, dataset);
    showCard(file.name, shape, { table: true, options: dataset.format === "csv" });
  } else {
    throw new Error(
      `this is a matrix of ${shape}, and the page takes a table or a PNG image; ` +
        `a job can use it as {"dataset": "${dataset.id}"}`,
    );
  }
  reveal(byId("data"));
}

function refuse(file, error) {
  lacksToken = error.status === 401;
  byId("data").hidden = true;
  if (error.status === 422 && !file.type.startsWith("image/")) {
    showCard(file.name, "could not be read", { options: true });
    byId("reading").open = true;
  }
  markError(error, chooser).focus();
}

async function read(file) {
  uploading.abort();
  const { signal } = (uploading = new AbortController());
  latest = file;
  lacksToken = false;
  clearErrors(byId("start"));
  clearErrors(byId("data"));
  byId("file-status").textContent = `Reading ${file.name}…`;
  try {
    await offer(file, await upload(file, Object.fromEntries(new FormData(reading)), signal));
  } catch (error) {
    if (signal.aborted) return;
    refuse(file, error);
  }
  byId("file-status").textContent = "";
}

export function takeFile(file) {
  reading.reset();
  byId("reading").open = false;
  return read(file);
}

export function retryWithToken() {
  if (lacksToken) read(latest);
}

/** The whole window takes a drop, or a near miss would leave the page for the file. */
function wireDrop() {
  const mark = (awaits) => byId("drop").classList.toggle("awaits", awaits);
  window.ondragover = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  };
  window.ondragleave = () => mark(false);
  window.ondrop = (event) => {
    mark(false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    takeFile(event.dataTransfer.files[0]);
  };
}

export function wireIntake() {
  wireDrop();
  chooser.onchange = () => {
    if (chooser.files.length) takeFile(chooser.files[0]);
    chooser.value = ""; // so that the same file, once mended, can be chosen again
  };
  reading.onsubmit = (event) => {
    event.preventDefault();
    read(latest);
  };
}
