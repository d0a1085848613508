// The WebAssembly module, as a function from a request to its answer.
import { type Answer, type Request, limit } from "./protocol.js";

interface Exports {
  memory: WebAssembly.Memory;
  whileref_buffer(length: number): number;
  whileref_answer(): number;
}

/** A module's memory never shrinks, so one that has grown past this is dropped. */
const MOST_BYTES_KEPT = 128 << 20;

export function library(module: WebAssembly.Module): (request: Request) => Answer {
  let kept: Exports | undefined;
  return (request) => {
    const instance = kept ?? (new WebAssembly.Instance(module).exports as unknown as Exports);
    const buffer = (length: number): Uint8Array => {
      const address = instance.whileref_buffer(length) >>> 0;
      return new Uint8Array(instance.memory.buffer, address, length);
    };
    // An instance that has trapped may be in any state.
    kept = undefined;
    try {
      const bytes = new TextEncoder().encode(JSON.stringify(request));
      buffer(bytes.length).set(bytes);
      const answer = JSON.parse(new TextDecoder().decode(buffer(instance.whileref_answer()))) as Answer;
      if (instance.memory.buffer.byteLength < MOST_BYTES_KEPT) kept = instance;
      return answer;
    } catch (error) {
      const isOverflow = !(error instanceof WebAssembly.RuntimeError) || /out of bounds/i.test(error.message);
      return limit(isOverflow
        ? "this program is too long, or nested too deeply, for a browser's stack; the whileref command has more room"
        : "the playground has run out of memory, or met a fault of its own; try the whileref command");
    }
  };
}
