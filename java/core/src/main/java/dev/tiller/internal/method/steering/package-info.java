/**
 * The active-set penalty methods. Equations (2.x) are those of Byrd, Lopez-Calva and Nocedal, "A
 * line search exact penalty method using steering rules"; (5.x) are those of Byrd, Nocedal and
 * Waltz, "Steering exact penalty methods".
 */
package dev.tiller.internal.method.steering;
