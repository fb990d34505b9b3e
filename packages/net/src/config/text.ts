// From a file to its text, however an editor has saved it.
import { isAscii, isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { fileFault, type Source } from "./source.js";

const MAX_FILE_BYTES = 1024 * 1024;

/** Every line of the result ends in a line feed. */
export async function readText(source: Source): Promise<string> {
  const bytes = await buffer(createReadStream(source.file, { end: MAX_FILE_BYTES })).catch((cause) => {
    throw source.error(undefined, `cannot be read: ${fileFault(cause)}`, { cause });
  });
  if (bytes.length > MAX_FILE_BYTES) throw source.error(undefined, "a configuration file may have at most 1 MiB");
  const text = decode(bytes, encodingOf(bytes, source), source).replace(/\r*\n|\r/g, "\n");
  // XML allows nothing before its declaration, nor DOS's end-of-file mark. No line changes its number.
  return text.replace(/^(\s+)(<\?xml\s[^>]*>)/, "$2$1").replace(/\cZ\s*$/, "");
}

/** The first bytes count for more than a declaration, which editors leave as it was when they convert a file. */
function encodingOf(bytes: Buffer, source: Source): string {
  const start = bytes.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff|3c000000|0000003c)/.test(start))
    throw source.error(1, "UTF-32 is not read: save it as UTF-8");
  if (start.startsWith("efbbbf")) return "utf-8";
  if (/^(fffe|..00)/.test(start)) return "utf-16le";
  if (/^(feff|00)/.test(start)) return "utf-16be";

  const declared = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1", 0, 1024))?.[1];
  if (isAscii(bytes) && !/2022/.test(declared ?? "")) return "utf-8";
  if (declared !== undefined && !/^(utf|(us-)?ascii)/i.test(declared)) {
    if (isUtf8(bytes) && !isAscii(bytes))
      source.warn(1, `it looks like UTF-8, but is read as ${declared}, as it declares`);
    return declared;
  }
  if (isUtf8(bytes)) return "utf-8";
  const advice = 'save it as UTF-8, or name its encoding in <?xml version="1.0" encoding="…"?>';
  source.warn(
    firstBadLine(bytes, "utf-8"),
    `this is not UTF-8, so the file is read as Latin-1 (Windows-1252): ${advice}`,
  );
  return "windows-1252";
}

function decode(bytes: Buffer, encoding: string, source: Source): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it is streaming, Node 20 takes Windows-1252's euro sign and quotes for control characters.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    if (cause instanceof RangeError) throw source.error(1, `the encoding "${encoding}" is unknown`, { cause });
    throw source.error(firstBadLine(bytes, encoding), `this is not valid ${encoding}`, { cause });
  }
}

function firstBadLine(bytes: Buffer, encoding: string): number {
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r*\n|\r/);
  return (
    1 +
    Math.max(
      0,
      lines.findIndex((line) => line.includes("\ufffd")),
    )
  );
}
