import { INK } from "./palette.js";
import { FONT_SIZE, textWidth } from "./panel.js";

const SVG = "http://www.w3.org/2000/svg";
type Attributes = Record<string, string | number>;

export interface LegendEntry {
  text: string;
  colour?: string;
  dash?: string;
}

/**
 * One SVG, filled from the top down. Plot would put titles and legends in HTML around its SVG, which cannot be saved
 * as an image, so they are drawn here.
 */
export class Sheet {
  readonly root: SVGSVGElement;
  readonly width: number;
  /** Where the next part goes. */
  top = 0;
  private readonly document: Document;

  constructor(document: Document, width: number, description: string) {
    this.document = document;
    this.width = width;
    this.root = document.createElementNS(SVG, "svg");
    const attributes = {
      xmlns: SVG,
      role: "img",
      "aria-label": description,
      "font-family": "system-ui, sans-serif",
      "font-size": FONT_SIZE,
      fill: INK,
      color: INK,
    };
    for (const [name, value] of Object.entries(attributes)) this.root.setAttribute(name, String(value));
    this.add("rect", { width: "100%", height: "100%", fill: "white" });
  }

  add(name: string, attributes: Attributes, text?: string): Element {
    const element = this.document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    if (text !== undefined) element.appendChild(this.document.createTextNode(text));
    this.root.appendChild(element);
    return element;
  }

  /** Text, wrapped at spaces. */
  paragraph(text: string, size: number, attributes: Attributes = {}): void {
    const lines = [""];
    for (const word of text.split(" ")) {
      const longer = `${lines[lines.length - 1]} ${word}`.trim();
      if (textWidth(longer, size) > this.width - 8 && longer !== word) lines.push(word);
      else lines[lines.length - 1] = longer;
    }
    for (const line of lines) {
      this.add("text", { x: 4, y: this.top + size, "font-size": size, ...attributes }, line);
      this.top += 1.35 * size;
    }
  }

  legend(entries: readonly LegendEntry[]): void {
    let left = 4;
    for (const { text, colour, dash } of entries) {
      const swatch = dash ? 28 : colour ? 14 : 0;
      const width = swatch + textWidth(text) + 12;
      if (left > 4 && left + width > this.width) [left, this.top] = [4, this.top + 16];
      if (colour && dash) {
        const y = this.top + 9;
        this.add("line", {
          x1: left,
          x2: left + 24,
          y1: y,
          y2: y,
          stroke: colour,
          "stroke-width": 2,
          "stroke-dasharray": dash,
        });
      } else if (colour)
        this.add("rect", {
          x: left,
          y: this.top + 4,
          width: 10,
          height: 10,
          rx: 2,
          fill: colour,
          stroke: INK,
          "stroke-opacity": 0.2,
        });
      this.add("text", { x: left + swatch, y: this.top + 13 }, text);
      left += width;
    }
    if (entries.length > 0) this.top += 22;
  }

  finish(): SVGSVGElement {
    const height = Math.ceil(this.top + 4);
    this.root.setAttribute("viewBox", `0 0 ${this.width} ${height}`);
    this.root.setAttribute("width", String(this.width));
    this.root.setAttribute("height", String(height));
    return this.root;
  }
}
