// A job as a command for a POSIX shell. Its data is on the daemon already, under the ids in it.
import { token } from "./token.js";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** JSON leaves some characters as they are that a terminal would obey or hide. */
const visible = (json) =>
  json.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) =>
    character
      .split("")
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      .join(""),
  );

/** The secret stays out of the clipboard: the command takes it from the environment. */
export function curlCommand(job) {
  const members = Object.entries(job).map(
    ([name, value]) => `"${name}": ${visible(JSON.stringify(value))}`,
  );
  return [
    `curl -sS --fail-with-body ${quoted(new URL("v1/solve", document.baseURI).href)}`,
    ...(token() ? ['-H "Authorization: Bearer $RIATA_TOKEN"'] : []),
    `--data-binary ${quoted(`{\n    ${members.join(",\n    ")}}`)}`,
  ].join(" \\\n  ");
}
