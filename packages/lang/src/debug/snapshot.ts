import { ChannelCore } from "../channel/core.js";
import { EMPTY } from "../channel/data-store.js";
import { CLOSE_STRENGTH } from "../errors.js";
import type { Recorder } from "./recorder.js";
import type { EndRecord, ProcessRecord, SubjectRecord, WaitRecord } from "./records.js";
import { type Evidence, findDeadlock } from "./stuck.js";
import type { ChannelInfo, ProcessInfo, Snapshot, SubjectInfo, Usage, WaitInfo } from "./types.js";

export function takeSnapshot(recorder: Recorder, evidence: Evidence): Snapshot {
  recorder.tidy();
  const subjects = new Set([...recorder.subjects].filter(({ subject }) => subject.deref() !== undefined));
  const waitInfo = (wait: WaitRecord): WaitInfo => {
    const ends = recorder.endsOf(wait);
    for (const { owner } of ends) subjects.add(owner);
    const targets = ends.map(({ action, owner }) => ({ action, subject: owner.id }));
    return { targets, timed: wait.timed, since: wait.since, source: recorder.sourceOf(wait) };
  };
  const processes = [...recorder.processes].map((process) => processInfo(process, [...process.waits].map(waitInfo)));
  const outsideWaits = [...recorder.outsideWaits].map(waitInfo);
  const rest = [...subjects].filter((record) => record.channelType === undefined).map(subjectInfo);
  return {
    version: 1,
    time: Date.now(),
    processes,
    channels: [...subjects].filter((record) => record.channelType !== undefined).map(channelInfo),
    barriers: rest.filter(({ kind }) => kind.endsWith("barrier")),
    others: rest.filter(({ kind }) => !kind.endsWith("barrier")),
    outsideWaits,
    deadlock: findDeadlock(recorder, evidence),
  };
}

function processInfo({ id, name, parent, index, children }: ProcessRecord, waits: WaitInfo[]): ProcessInfo {
  const state = waits.length > 0 ? "blocked" : children.size > 0 ? "joining" : "running";
  return { id, name, parent: parent?.heir?.id ?? null, index: index ?? null, state, waits };
}

function subjectInfo({ id, name, kind, ends }: SubjectRecord): SubjectInfo {
  return { id, name: name ?? null, kind, users: usage(ends.wait) };
}

function channelInfo({ id, name, channelType, ends, subject }: SubjectRecord): ChannelInfo {
  const core = subject.deref();
  const { store = null, strength = 0 } = core instanceof ChannelCore ? core : {};
  const level = store?.level?.();
  const unread = Math.max(1, ends.write.completions - ends.read.completions);
  return {
    id,
    name: name ?? null,
    type: channelType as string,
    readers: usage(ends.read),
    writers: usage(ends.write),
    buffer: store && {
      size: level?.size ?? (store.getState() === EMPTY ? 0 : unread),
      capacity: level !== undefined && level.capacity !== Infinity ? level.capacity : null,
    },
    state: strength === 0 ? "open" : strength === CLOSE_STRENGTH ? "closed" : "poisoned",
  };
}

function usage(end: EndRecord): Usage {
  const processes = end.users().map(({ id }) => id);
  return { processes, outside: end.outside !== "never", formerUser: end.formerUser ?? null, count: end.completions };
}
