import type {
  AltingChannelInput,
  AltingChannelOutput,
  ChannelInput,
  ChannelOutput,
  LocalChannelOutput,
  SharedChannelInput,
  SharedChannelOutput,
} from "@jcsp/lang";
import type { Filter } from "./filter.js";

/** The filters that a value passes, lowest index first, after it has been read. */
export interface ReadFiltered<T> {
  /** Inserts `filter` at `index`. Without an index, or with one beyond the end, it goes last. */
  addReadFilter(filter: Filter<T>, index?: number): void;
  /** Removes the first occurrence of a filter, or the one at an index. Throws a `RangeError` if there is none. */
  removeReadFilter(filterOrIndex: Filter<T> | number): void;
  getReadFilter(index: number): Filter<T>;
  getReadFilterCount(): number;
}

/** The filters that a value passes, lowest index first, before it is written. */
export interface WriteFiltered<T> {
  /** Inserts `filter` at `index`. Without an index, or with one beyond the end, it goes last. */
  addWriteFilter(filter: Filter<T>, index?: number): void;
  /** Removes the first occurrence of a filter, or the one at an index. Throws a `RangeError` if there is none. */
  removeWriteFilter(filterOrIndex: Filter<T> | number): void;
  getWriteFilter(index: number): Filter<T>;
  getWriteFilterCount(): number;
}

/** A `ChannelInput` with filters. */
export interface FilteredChannelInput<T> extends ChannelInput<T>, ReadFiltered<T> {}
/** An `AltingChannelInput` with filters. */
export interface FilteredAltingChannelInput<T> extends AltingChannelInput<T>, ReadFiltered<T> {}
/** A `SharedChannelInput` with filters. */
export interface FilteredSharedChannelInput<T> extends SharedChannelInput<T>, ReadFiltered<T> {}

/** A `ChannelOutput` with filters. */
export interface FilteredChannelOutput<T> extends ChannelOutput<T>, WriteFiltered<T> {}
/** A `SharedChannelOutput` with filters. */
export interface FilteredSharedChannelOutput<T> extends SharedChannelOutput<T>, WriteFiltered<T> {}
/** A `LocalChannelOutput` with filters. */
export interface FilteredLocalChannelOutput<T> extends LocalChannelOutput<T>, WriteFiltered<T> {}
/** An `AltingChannelOutput` with filters. */
export interface FilteredAltingChannelOutput<T> extends AltingChannelOutput<T>, WriteFiltered<T> {}

/** A channel with filters at both ends. `inFilter()` and `outFilter()` are its ends, seen as lists of filters. */
export interface FilteredChannelOf<T, Input, Output> {
  in(): Input;
  out(): Output;
  inFilter(): ReadFiltered<T>;
  outFilter(): WriteFiltered<T>;
}

/** A `One2OneChannel` with filters. */
export type FilteredOne2OneChannel<T> = FilteredChannelOf<
  T,
  FilteredAltingChannelInput<T>,
  FilteredLocalChannelOutput<T>
>;
/** A `One2AnyChannel` with filters. */
export type FilteredOne2AnyChannel<T> = FilteredChannelOf<
  T,
  FilteredSharedChannelInput<T>,
  FilteredLocalChannelOutput<T>
>;
/** An `Any2OneChannel` with filters. */
export type FilteredAny2OneChannel<T> = FilteredChannelOf<
  T,
  FilteredAltingChannelInput<T>,
  FilteredLocalChannelOutput<T> & SharedChannelOutput<T>
>;
/** An `Any2AnyChannel` with filters. */
export type FilteredAny2AnyChannel<T> = FilteredChannelOf<
  T,
  FilteredSharedChannelInput<T>,
  FilteredLocalChannelOutput<T> & SharedChannelOutput<T>
>;
