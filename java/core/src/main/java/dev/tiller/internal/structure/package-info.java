/** What the pattern of a system of equations alone says: which row determines which variable. */
package dev.tiller.internal.structure;
