import type { NameKind } from "@jcsp/cns/extend";

export const BARRIER_NAMES: NameKind = { noun: "barrier", number: 2, javaScheme: "nbl", javaResult: "second" };
