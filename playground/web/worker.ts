// Runs programs away from the page. The first message is the module, and each later one a request.
import { library } from "./library.js";
import type { Request } from "./protocol.js";

self.onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>): void => {
  const answer = library(module);
  self.onmessage = ({ data: request }: MessageEvent<Request>): void => self.postMessage(answer(request));
};
