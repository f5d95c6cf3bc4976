// Sends a drive's files in pieces (docs/uploads.md), for as long as the page is open.
// Nothing is noted in the browser. The desk knows an upload by its files, and says where each goes on.
import { sha256 } from "./upload_checksum.js";

// A piece counts only when it is whole, so its size follows the line.
const [LEAST_PIECE, FIRST_PIECE, MOST_PIECE] = [1 << 14, 1 << 18, 1 << 23];
const [BRISK_MS, SLOW_MS, SILENCE_MS, LONGEST_PAUSE_MS] = [2000, 10000, 60000, 10000];
// Refusals after which the desk is asked where it stands: another tab may be sending too.
const MOST_SETBACKS = { wrong_checksum: 1, not_found: 1, incomplete: 3, wrong_offset: 1000 };
const SIGNED_OUT = "You are signed out. Sign in, and choose the same files: what has arrived is safe.";

class Broken extends Error {}

function ask(method, url, headers, body, onSent = () => {}) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    let silence;
    const heard = () => {
      clearTimeout(silence);
      silence = setTimeout(() => request.abort(), SILENCE_MS);
    };
    request.open(method, url);
    request.responseType = "json";
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded }) => (heard(), onSent(loaded));
    request.onloadend = () => {
      clearTimeout(silence);
      const { status, response } = request;
      if (status === 204 || response?.id) return resolve(response);
      if (response?.error) {
        return reject(Object.assign(new Error(status === 401 ? SIGNED_OUT : response.message), { code: response.error }));
      }
      const mayPass = status < 400 || status >= 500 || [408, 413, 429].includes(status);
      reject(mayPass ? new Broken() : new Error(`Something on the way refused it (status ${status}). Tell whoever runs the desk.`));
    };
    heard();
    request.send(body);
  });
}

const pause = (ms) =>
  new Promise((resolve) => {
    setTimeout(resolve, ms);
    addEventListener("online", resolve, { once: true });
  });

const reading = (file, promise) =>
  promise.catch(() => {
    throw new Error(`${file.name} has changed, or cannot be read. Stop the logger, and choose it again.`);
  });

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

// Gives the finished upload. `show(stage, bytes, total)` hears "checking", "sending" and "waiting".
export async function sendInPieces(url, csrfToken, destination, files, show) {
  const headers = { "X-CSRFToken": csrfToken };
  const listed = [];
  const byHash = new Map();
  for (const file of files) {
    const [before, all] = [listed, files].map((some) => sum(some.map((one) => one.size)));
    const hash = await reading(file, sha256(file, (at) => show("checking", before + at, all)));
    listed.push({ name: file.name, size: file.size, sha256: hash });
    byHash.set(hash, file);
  }
  const total = sum([...byHash.values()].map((file) => file.size));
  const setbacks = { ...MOST_SETBACKS };
  let [upload, there, pieceBytes, failures] = [null, 0, FIRST_PIECE, 0];
  const halvePieces = () => (pieceBytes = Math.max(pieceBytes / 2, LEAST_PIECE));

  async function sendRest({ url, offset, sha256 }) {
    const file = byHash.get(sha256);
    while (offset < file.size) {
      const piece = await reading(file, file.slice(offset, offset + pieceBytes).arrayBuffer());
      const own = { ...headers, "Content-Type": "application/offset+octet-stream", "Upload-Offset": offset };
      const start = performance.now();
      show("sending", there, total);
      await ask("PATCH", url, own, piece, (sent) => show("sending", there + sent, total));
      const took = performance.now() - start;
      if (took < BRISK_MS && piece.byteLength === pieceBytes && !failures) pieceBytes = Math.min(2 * pieceBytes, MOST_PIECE);
      else if (took > SLOW_MS) halvePieces();
      [offset, there, failures] = [offset + piece.byteLength, there + piece.byteLength, 0];
    }
  }

  for (;;) {
    try {
      upload = await (upload
        ? ask("GET", upload.url, headers)
        : ask("POST", url, { ...headers, "Content-Type": "application/json" }, JSON.stringify({ ...destination, files: listed })));
      const distinct = [...new Map(upload.files.map((file) => [file.sha256, file])).values()];
      there = sum(distinct.map((file) => file.offset));
      for (const file of distinct) await sendRest(file);
      show("sending", total, total);
      return await ask("POST", upload.url, headers);
    } catch (error) {
      if (error instanceof Broken) {
        show("waiting", there, total);
        halvePieces();
        await pause(Math.min(500 * 2 ** failures++, LONGEST_PAUSE_MS));
      } else if (setbacks[error.code]-- > 0) {
        if (error.code === "not_found") upload = null;
      } else throw error;
    }
  }
}
