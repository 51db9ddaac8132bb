/** A safe place for backends to unpack their native libraries. */
package dev.tiller.internal.support.loading;
