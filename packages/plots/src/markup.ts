// Users' text must stay text, in HTML and in XML alike.

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML has no way to write most control characters, so they become the replacement character. */
export function escapeText(text: string): string {
  return text.replace(/[&<>"]/g, (sign) => ENTITIES[sign]).replace(/(?![\n\t\r])\p{Cc}|[\uFFFE\uFFFF]/gu, "\uFFFD");
}

const GEOMETRY = /^(d|transform|points|[cr]?[xy][12]?|r|width|height)$/;

/** An element as markup that both parsers read alike. Coordinates keep two decimals, which halves a file. */
export function serialize(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escapeText(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const written = Array.from(attributes, ({ name, value }) => {
    const text = GEOMETRY.test(name) ? value.replace(/(\.\d\d)\d+(?![\de])/g, "$1") : value;
    return ` ${name}="${escapeText(text)}"`;
  });
  return `<${localName}${written.join("")}>${Array.from(childNodes, serialize).join("")}</${localName}>`;
}

export function formatNumber(value: number, decimals = 3): string {
  if (Number.isNaN(value)) return "";
  const isExtreme = value !== 0 && (Math.abs(value) < 0.001 || Math.abs(value) >= 1e7);
  return isExtreme ? value.toExponential(2) : value.toFixed(decimals);
}
