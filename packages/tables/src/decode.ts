import { parseOptions, type Warning } from "@thetakit/core";
import { decodeBytes } from "./encoding.js";
import { type DecodeOptions, decodeOptions, type DecodeSettings } from "./options.js";
import { plural, Report, tooLarge } from "./report.js";
import { type Content, toBytes, unpack } from "./unpack.js";

/** The one way from a file to its text. A workbook stays as bytes. */
export async function open(content: Content, settings: DecodeSettings, report: Report): Promise<string | Uint8Array> {
  if (typeof content === "string") {
    if (content.length <= settings.maxBytes) return content.replace(/^\uFEFF+/, "");
    throw tooLarge(report, `The text has ${plural(content.length, "character")}`, settings.maxBytes);
  }
  const { bytes, isWorkbook } = await unpack(toBytes(content, report), settings.maxBytes, report);
  return isWorkbook ? bytes : (await decodeBytes(bytes, settings.encoding, report)).replace(/^\uFEFF+/, "");
}

export function requireText(opened: string | Uint8Array, report: Report): string {
  if (typeof opened === "string") return opened;
  throw report.error("This is a workbook. Give a text file here.");
}

/** A file's text, whether it is packed or not, and in UTF-8, UTF-16 or a code page. A guess comes with a warning. */
export async function decodeText(
  content: Content,
  options: DecodeOptions = {},
): Promise<{ text: string; warnings: Warning[] }> {
  const settings = parseOptions(decodeOptions, options);
  const report = new Report(settings.name);
  return { text: requireText(await open(content, settings, report), report), warnings: report.warnings };
}
