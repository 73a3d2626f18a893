// A record holds one tree of plain data and checks itself. All numbers are little-endian:
// "THETAKIT", the byte length of the JSON (uint32), the JSON, the bytes of each typed array, and a CRC-32 of all that.
import { fstatSync } from "node:fs";
import { type Append, checksum, readAt } from "./disk.js";
import { arrayConstructor, arrayType, decodeTree, encodeTree, type TypedArray } from "./tree.js";

const MAGIC = "THETAKIT";
const HEADER_BYTES = MAGIC.length + 4;

interface Contents {
  arrays: [type: string, length: number][];
  tree: unknown;
}

export function writeRecord(append: Append, tree: unknown): void {
  const stored = new Map<TypedArray, number>();
  const encoded = encodeTree(tree, stored);
  const arrays = [...stored.keys()];
  const contents: Contents = { arrays: arrays.map((array) => [arrayType(array), array.length]), tree: encoded };
  const json = Buffer.from(JSON.stringify(contents));
  const header = Buffer.alloc(HEADER_BYTES, MAGIC);
  header.writeUInt32LE(json.length, MAGIC.length);
  const pieces = [header, json, ...arrays];
  const sum = Uint32Array.of(pieces.reduce((previous, piece) => checksum(piece, previous), 0));
  // A mixture's states are thousands of small arrays, too many for a system call each.
  let small: Uint8Array[] = [];
  for (const piece of [...pieces, sum]) {
    const isLarge = piece.byteLength > 4096;
    if (!isLarge) small.push(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength));
    if (isLarge || piece === sum || small.length === 1024) {
      append(Buffer.concat(small));
      small = [];
    }
    if (isLarge) append(piece);
  }
}

/** The tree of the record at `start`, and where the record ends. */
export function readRecord(file: number, start = 0): { tree: unknown; end: number } {
  const { size } = fstatSync(file);
  let position = start;
  let sum = 0;
  const take = (type: string, length: number): TypedArray => {
    const Type = arrayConstructor(type);
    // Checked before allocating, since a damaged length can be any number.
    if (!(position + length * Type.BYTES_PER_ELEMENT <= size)) throw new Error("it ends too early");
    const array = new Type(length);
    readAt(file, array, position);
    position += array.byteLength;
    sum = checksum(array, sum);
    return array;
  };
  const header = Buffer.from(take("Uint8Array", HEADER_BYTES).buffer);
  if (header.toString("latin1", 0, MAGIC.length) !== MAGIC) throw new Error("it does not hold thetakit's data");
  const json = Buffer.from(take("Uint8Array", header.readUInt32LE(MAGIC.length)).buffer).toString();
  const contents = parseJson(json) as Contents;
  const arrays = contents.arrays.map(([type, length]) => take(type, length));
  const found = sum;
  if (take("Uint32Array", 1)[0] !== found) throw new Error("its checksum does not match");
  return { tree: decodeTree(contents.tree, arrays), end: position };
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error("its JSON is cut short or garbled");
  }
}
