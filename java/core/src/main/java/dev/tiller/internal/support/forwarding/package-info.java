/** Base classes for wrappers, which then state only what they change. */
package dev.tiller.internal.support.forwarding;
