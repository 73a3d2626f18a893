import type { News, Request } from "./messages.js";

/** Starts a fit in the background. The returned function cancels it, with all its chains. */
export function startFit(request: Request, onNews: (news: News) => void): () => void {
  const worker = new Worker(new URL("./fitter.ts", import.meta.url), { type: "module" });
  const stop = (): void => {
    worker.terminate();
  };
  worker.onmessage = ({ data }: MessageEvent<News>): void => {
    if (data.type === "result" || data.type === "failure") stop();
    onNews(data);
  };
  worker.onerror = ({ message }): void => {
    stop();
    onNews({ type: "failure", message: message || "The fit could not start. Reload the page and try again." });
  };
  worker.postMessage(request);
  return stop;
}

/** The text of the options box as an object. It throws a message for the user. */
export function parseOptionsText(text: string): Record<string, unknown> {
  try {
    const parsed: unknown = JSON.parse(text.trim() || "{}");
    if (typeof parsed === "object" && parsed !== null && !Array.isArray(parsed))
      return parsed as Record<string, unknown>;
  } catch {
    // The message below is of more use than the parser's.
  }
  throw new Error(`The options are not a JSON object. Write them as in { "dims": 2, "seed": 1 }.`);
}
