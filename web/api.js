// The daemon's routes. Paths are relative, so the page works under a proxy's prefix.
import { token } from "./token.js";

/** A refusal. Its status is 0 if the daemon did not answer. */
export class Problem extends Error {
  constructor({ detail, status = 0, pointer = "" }) {
    super(detail);
    this.status = status;
    this.pointer = pointer;
  }
}

async function problemOf(response) {
  const { status, statusText } = response;
  const body = await response.json().catch(() => null); // a proxy may answer in HTML
  return new Problem({ detail: `the server answered ${status} ${statusText}`, ...body, status });
}

function authorization() {
  if (!/^[ -~]*$/.test(token()))
    throw new Problem({ status: 401, detail: "a token has only ASCII characters; paste it again" });
  return token() ? { Authorization: `Bearer ${token()}` } : {};
}

export async function request(path, options = {}) {
  const headers = { ...options.headers, ...authorization() };
  const response = await fetch(path, { ...options, headers }).catch((error) => {
    if (options.signal?.aborted) throw error;
    throw new Problem({ detail: "the daemon does not answer; see that it runs, and try again" });
  });
  if (response.ok) return response;
  const problem = await problemOf(response);
  if (problem.status === 401)
    problem.message = token()
      ? "the daemon does not know this token; check it, and press Enter"
      : "this daemon needs a token; paste yours here, and press Enter";
  throw problem;
}

const json = async (path, options) => (await request(path, options)).json();

/** `options` say how to read the file; an empty one leaves that to its content. */
export function upload(file, options = {}, signal = undefined) {
  const query = Object.entries(options)
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  return json(`v1/datasets?${query.join("&")}`, { method: "POST", body: file, signal });
}

export const describe = (id, signal) => json(`v1/datasets/${id}`, { signal });
export const submit = (job) => json("v1/jobs", { method: "POST", body: JSON.stringify(job) });
export const listJobs = (limit) => json(`v1/jobs?limit=${limit}`);
export const cancel = (id) => request(`v1/jobs/${id}/cancel`, { method: "POST" });
export const erase = (id) => request(`v1/jobs/${id}`, { method: "DELETE" });
export const resultFile = async (id, format) =>
  (await request(`v1/jobs/${id}/result?format=${format}`)).blob();
