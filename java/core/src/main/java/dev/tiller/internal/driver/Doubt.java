package dev.tiller.internal.driver;

/** How much reason there is to think that a certificate of infeasibility holds only nearby. */
enum Doubt {
  /** The conflict looks convex. */
  NONE,

  /** A curved equality has a part in it, but nothing else speaks against it. */
  SLIGHT,

  /** Something else does, such as a start at which its weighted violation is lower. */
  STRONG
}
