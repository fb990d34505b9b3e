import type { ServiceSettings } from "@jcsp/net";

/** The names of the settings `permitUser0`, `permitUser1` and so on. The numbers may have gaps. */
export function permitSettings(settings: ServiceSettings): string[] {
  return settings.getSettingNames().filter((name) => /^permitUser\d+$/.test(name));
}

/** A misspelt setting would leave a node with other users than its owner meant. */
export function refuseOtherSettings(settings: ServiceSettings, known: readonly string[], usage: string): void {
  const unknown = settings.getSettingNames().find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`unknown setting ${JSON.stringify(unknown)}; the settings are ${usage}`);
}

/** Undefined if the variable is unset or empty, as in a browser. */
export function environmentVariable(name: string): string | undefined {
  return globalThis.process?.env?.[name] || undefined;
}
