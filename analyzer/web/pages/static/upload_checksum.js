// SHA-256 (FIPS 180-4) of a file. The browser's own is missing on plain http, and takes no pieces.
const PRIMES = [];
for (let n = 2; PRIMES.length < 64; n++) if (PRIMES.every((prime) => n % prime)) PRIMES.push(n);
const firstBits = (root) => ((root % 1) * 2 ** 32) | 0;
const ROUNDS = Int32Array.from(PRIMES, (prime) => firstBits(Math.cbrt(prime)));
const START = Int32Array.from(PRIMES.slice(0, 8), (prime) => firstBits(Math.sqrt(prime)));
const BLOCK = 64;
const SLICE = 1 << 21;

const turn = (x, bits) => (x >>> bits) | (x << (32 - bits));

function takeBlocks(hash, buffer, length) {
  const bytes = new DataView(buffer);
  const w = new Int32Array(64);
  for (let at = 0; at < length; at += BLOCK) {
    for (let t = 0; t < 16; t++) w[t] = bytes.getInt32(at + 4 * t);
    for (let t = 16; t < 64; t++) {
      const x = w[t - 15], y = w[t - 2];
      w[t] = (turn(y, 17) ^ turn(y, 19) ^ (y >>> 10)) + w[t - 7] + (turn(x, 7) ^ turn(x, 18) ^ (x >>> 3)) + w[t - 16];
    }
    let a = hash[0], b = hash[1], c = hash[2], d = hash[3], e = hash[4], f = hash[5], g = hash[6], h = hash[7];
    for (let t = 0; t < 64; t++) {
      const t1 = (h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + ((e & f) ^ (~e & g)) + ROUNDS[t] + w[t]) | 0;
      const t2 = ((turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) ^ (a & c) ^ (b & c))) | 0;
      h = g, g = f, f = e, e = (d + t1) | 0, d = c, c = b, b = a, a = (t1 + t2) | 0;
    }
    hash[0] += a, hash[1] += b, hash[2] += c, hash[3] += d, hash[4] += e, hash[5] += f, hash[6] += g, hash[7] += h;
  }
}

export async function sha256(file, onProgress = () => {}) {
  const hash = START.slice();
  const inBlocks = file.size - (file.size % BLOCK);
  for (let at = 0; at < inBlocks; at += SLICE) {
    onProgress(at);
    const buffer = await file.slice(at, Math.min(at + SLICE, inBlocks)).arrayBuffer();
    takeBlocks(hash, buffer, buffer.byteLength);
  }
  const rest = new Uint8Array(await file.slice(inBlocks).arrayBuffer());
  const padded = new Uint8Array(rest.length + 9 > BLOCK ? 2 * BLOCK : BLOCK);
  padded.set([...rest, 0x80]);
  new DataView(padded.buffer).setBigUint64(padded.length - 8, BigInt(file.size) * 8n);
  takeBlocks(hash, padded.buffer, padded.length);
  return [...hash].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
