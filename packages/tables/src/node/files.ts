import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { ThetakitError } from "@thetakit/core";
import { plural, Report, tooLarge } from "../report.js";
import type { InputFile } from "../source.js";
import { collect } from "../unpack.js";

const CAUSES = new Map([
  ["ENOENT", "there is no such file. Check its name and folder"],
  ["EISDIR", "it is a folder. Name a file in it"],
  ["EACCES", "permission is denied. Make it readable"],
]);

/** A file's bytes, or those of standard input for `-`. One that is too large is refused before it is read. */
export async function loadFile(path: string, maxBytes: number): Promise<InputFile> {
  const name = path === "-" ? "standard input" : basename(path);
  const refuse = (found = "There is too much input"): Error => tooLarge(new Report(name), found, maxBytes);
  try {
    if (path === "-") return { name, bytes: await collect(process.stdin, maxBytes, refuse) };
    const status = await stat(path);
    if (status.size > maxBytes) throw refuse(`The file has ${plural(status.size, "byte")}`);
    // A pipe has no size to check beforehand.
    return {
      name,
      bytes: await (status.isFile() ? readFile(path) : collect(createReadStream(path), maxBytes, refuse)),
    };
  } catch (error) {
    if (error instanceof ThetakitError) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new ThetakitError("file-system", `Cannot read "${path}": ${CAUSES.get(code) ?? message}.`, { cause: error });
  }
}
