/** Enough to get past the library's own frames. Each costs time on every traced call. */
const FRAMES = 12;

/** The folder of this package's code, and the one that holds all the packages. */
const OWN = pathOf(import.meta.url.replace(/debug\/[^/]*$/, ""));
const PACKAGES = OWN.replace(/[^/]+\/[^/]+\/$/, "");
const LIBRARY = /^(lang|util|net|cns|bns|security|awt|etcd)\/dist\//;

/** Notes the stack. The costly part, turning it into text, is left until `sourceOf`. */
export function captureOrigin(): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES;
  const origin = new Error();
  Error.stackTraceLimit = limit;
  return origin;
}

/** `file:line:column` of the innermost call outside the library or, failing that, outside this package. */
export function sourceOf(origin: Error | undefined): string | null {
  const places = String(origin?.stack)
    .split("\n")
    .flatMap((line) => /^\s*at (?:async )?(?:[^(]* \()?(.+:\d+:\d+)\)?$/.exec(line)?.[1] ?? [])
    .map(pathOf)
    .filter((place) => !place.startsWith("node:") && !place.startsWith(OWN));
  return places.find((place) => !inLibrary(place)) ?? places[0] ?? null;
}

function inLibrary(place: string): boolean {
  return (
    place.includes("/node_modules/@jcsp/") || (place.startsWith(PACKAGES) && LIBRARY.test(place.slice(PACKAGES.length)))
  );
}

function pathOf(place: string): string {
  return place.startsWith("file://") ? decodeURIComponent(place.replace(/^file:\/\/(\/(?=\w:))?/, "")) : place;
}
