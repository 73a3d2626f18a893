// The part of saxen that is used here. The package ships no types.
declare module "saxen" {
  export class Parser {
    on(
      event: "openTag",
      listener: (name: string, attributes: () => Record<string, string>, decode: (text: string) => string) => void,
    ): void;
    on(event: "closeTag" | "text", listener: (text: string) => void): void;
    parse(xml: string): void;
  }
}
