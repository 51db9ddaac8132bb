/** The frame of a method: its interface and outcomes, the limits, the log and the result. */
package dev.tiller.internal.run;
