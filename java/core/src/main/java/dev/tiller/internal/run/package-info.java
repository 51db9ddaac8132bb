/** The frame of a method: its interface and outcomes, the stopping test, the limits and the log. */
package dev.tiller.internal.run;
