package io.dhash.bench.paper;

import io.dhash.Engine;
import io.dhash.bench.baseline.BucketLockTable;
import io.dhash.bench.baseline.DddsTable;
import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Layout;
import io.dhash.bench.baseline.LinuxTable;
import io.dhash.bench.baseline.RwLockTable;
import io.dhash.bench.baseline.SplitOrderedTable;
import io.dhash.bench.baseline.XuTable;

/** The tables that take part. */
enum Design {
  DHASH("DHASH", 0x0072B2),
  DHASH_LAZY("DHASH_LAZY", 0x009E73),
  GRACE_PER_NODE("DHASH, grace per node", 0x000000),
  RELATIVISTIC("RELATIVISTIC", 0x0072B2),
  FLAT("FLAT", 0x0072B2),
  FLAT_ALONE("FLAT, no maintenance thread", 0xE69F00),
  XU("Xu", 0xE69F00),
  LINUX("Linux", 0xD55E00),
  SPLIT_ORDERED("split-ordered", 0xCC79A7),
  DDDS("DDDS", 0xD55E00),
  RW_LOCK("reader-writer lock", 0x009E73),
  BUCKET_LOCKS("per-bucket locks", 0xD55E00);

  final String label;

  /** From Okabe and Ito's palette. Designs that share a chart differ. */
  final int rgb;

  Design(String label, int rgb) {
    this.label = label;
    this.rgb = rgb;
  }

  /** Whether it is our version of another author's table, and not an engine of the library. */
  boolean isBaseline() {
    return switch (this) {
      case XU, LINUX, SPLIT_ORDERED, DDDS, RW_LOCK, BUCKET_LOCKS -> true;
      case DHASH, DHASH_LAZY, GRACE_PER_NODE, RELATIVISTIC, FLAT, FLAT_ALONE -> false;
    };
  }

  Dictionary open(Layout layout) {
    return switch (this) {
      case DHASH -> MapDictionary.open(Engine.DHASH, layout);
      case DHASH_LAZY -> MapDictionary.open(Engine.DHASH_LAZY, layout);
      case GRACE_PER_NODE -> MapDictionary.withGracePerNode(layout);
      case RELATIVISTIC -> MapDictionary.open(Engine.RELATIVISTIC, layout);
      case FLAT, FLAT_ALONE -> MapDictionary.open(Engine.FLAT, layout);
      case XU -> new XuTable(layout);
      case LINUX -> new LinuxTable(layout);
      case SPLIT_ORDERED -> new SplitOrderedTable(layout);
      case DDDS -> new DddsTable(layout);
      case RW_LOCK -> new RwLockTable(layout);
      case BUCKET_LOCKS -> new BucketLockTable(layout);
    };
  }
}
