export type Attributes = Partial<Record<string, string>>;

interface Visitor {
  /** The attributes are parsed only when they are asked for. */
  open(tag: string, attributes: () => Attributes): void;
  close?(tag: string): void;
  text?(text: string): void;
}

/** Programs differ in the namespace prefixes that they write. */
const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Goes through a part of a workbook without building a tree. Throws where the XML is broken or absent. */
export async function visitXml(part: Uint8Array | undefined, visitor: Visitor): Promise<void> {
  const { Parser } = await import("saxen");
  const parser = new Parser();
  parser.on("openTag", (tag, attributes, decode) => {
    visitor.open(withoutPrefix(tag), () => {
      const [given, plain]: [Record<string, string>, Attributes] = [attributes(), {}];
      for (const name in given) plain[withoutPrefix(name)] = decode(given[name]);
      return plain;
    });
  });
  parser.on("closeTag", (tag) => visitor.close?.(withoutPrefix(tag)));
  parser.on("text", (text) => visitor.text?.(text));
  parser.parse(new TextDecoder().decode(part));
}

export const isSet = (attribute: string | undefined): boolean => attribute === "1" || attribute === "true";
