/** The sparse solver for the elastic subproblems, quadratic and linear, of the steering methods. */
package dev.tiller.internal.part.elastic;
