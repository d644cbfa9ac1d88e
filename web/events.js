// Streams of events. They are read with fetch, since EventSource cannot send a token.
import { Problem, request } from "./api.js";

const headers = { Accept: "application/x-ndjson" };
const RETRY_MILLISECONDS = 1000;

const isLast = (event) => event.event === "result" || event.event === "error";

/** Ends when the stream does, or when its connection breaks. */
async function* eventsIn(response, signal) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    signal.throwIfAborted();
    if (value === undefined) return;
    const lines = value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    for (const line of lines) if (line.trim()) yield JSON.parse(line);
  }
}

/** All events of a stored job. While the daemon is away it gives {event: "outage"}, and resumes. */
export async function* follow(id, signal) {
  for (let after = 0; ; ) {
    try {
      const response = await request(`v1/jobs/${id}/events?after=${after}`, { headers, signal });
      for await (const event of eventsIn(response, signal)) {
        after = event.id;
        yield event;
        if (isLast(event)) return;
      }
    } catch (error) {
      if (![0, 502, 503, 504].includes(error.status)) throw error;
      yield { event: "outage" };
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}

/** The events of a job that is not stored. The signal cancels it. */
export async function* solve(job, signal) {
  const options = { method: "POST", body: JSON.stringify(job), headers, signal };
  for await (const event of eventsIn(await request("v1/solve", options), signal)) {
    yield event;
    if (isLast(event)) return;
  }
  throw new Problem({ detail: "the connection to the daemon broke; try again" });
}
