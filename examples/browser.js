// Uploads a table, cross-validates a lasso on it, and prints the path as it streams in.
// browser.html says how to run it.
const form = document.querySelector("form");
const say = (line) => document.querySelector("pre").append(`${line}\n`);

async function post(path, body, headers = {}) {
  if (form.token.value) headers.Authorization = `Bearer ${form.token.value}`;
  const response = await fetch(form.daemon.value + path, { method: "POST", body, headers });
  if (!response.ok) throw new Error((await response.json()).detail);
  return response;
}

/** One event a line. A chunk of the stream may end in the middle of one. */
async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk; !(chunk = await reader.read()).done; ) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    yield* lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
  }
}

async function fit() {
  const file = await (await fetch("data/diabetes.csv")).blob();
  const table = await (await post("/v1/datasets", file)).json();
  const job = {
    problem: { type: "regression", table: table.id, response: "progression", standardize: true },
    select: { rule: "cv", count: 20, choose: "1se" },
  };
  const stream = await post("/v1/solve", JSON.stringify(job), { Accept: "application/x-ndjson" });
  for await (const { event, w, nonzeros, result, error } of events(stream)) {
    if (event === "point") say(`w = ${w.toPrecision(3)} keeps ${nonzeros}`);
    if (event === "error") throw new Error(error.detail);
    if (event === "result")
      say(`${result.status}: ${result.names.filter((_, k) => result.u[k] !== 0).join(", ")}`);
  }
}

form.onsubmit = (event) => {
  event.preventDefault();
  fit().catch((error) => say(`failed: ${error.message}`));
};
