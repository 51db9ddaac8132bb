/** What all file formats share: limits, errors that name a place, and safe reading and writing. */
package dev.tiller.internal.format.io;
