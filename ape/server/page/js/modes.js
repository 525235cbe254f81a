import { PlainMode } from "./plain-mode.js";
import { PrefixMode } from "./prefix-mode.js";
import { SpanMode } from "./span-mode.js";

export const MODES = { plain: PlainMode, prefix: PrefixMode, spans: SpanMode };
