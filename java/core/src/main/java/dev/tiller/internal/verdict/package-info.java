/** What kind of point a run holds, decided in one place and alike in any units. */
package dev.tiller.internal.verdict;
