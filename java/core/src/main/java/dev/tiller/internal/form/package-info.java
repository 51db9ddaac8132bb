/** A problem as the links of the chain hand it on, and as the methods finally see it. */
package dev.tiller.internal.form;
