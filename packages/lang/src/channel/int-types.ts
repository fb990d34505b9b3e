// JCSP's names for the types of int channels. An int is a `number` here, so each is the general type at `number`.
import type { ChannelDataStore } from "./data-store.js";
import type * as General from "./types.js";

export type ChannelInputInt = General.ChannelInput<number>;
export type AltingChannelInputInt = General.AltingChannelInput<number>;
export type SharedChannelInputInt = General.SharedChannelInput<number>;
export type ChannelOutputInt = General.ChannelOutput<number>;
export type AltingChannelOutputInt = General.AltingChannelOutput<number>;
export type SharedChannelOutputInt = General.SharedChannelOutput<number>;
export type One2OneChannelInt = General.One2OneChannel<number>;
export type Any2OneChannelInt = General.Any2OneChannel<number>;
export type One2AnyChannelInt = General.One2AnyChannel<number>;
export type Any2AnyChannelInt = General.Any2AnyChannel<number>;
export type One2OneChannelSymmetricInt = General.One2OneChannelSymmetric<number>;
export type ChannelDataStoreInt = ChannelDataStore<number>;
