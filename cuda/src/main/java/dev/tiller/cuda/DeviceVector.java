package dev.tiller.cuda;

import dev.tiller.backend.Vector;
import dev.tiller.internal.linear.sparse.Arguments;
import java.util.List;
import java.util.Objects;

/** A vector in device memory. Only calls that return numbers wait for it. */
final class DeviceVector implements Vector {
  private final Device device;
  private final Driver driver;
  private final Owner owner;
  private final Span entries;
  private final boolean view;

  private DeviceVector(Device device, Owner owner, Span entries, boolean view) {
    this.device = device;
    this.driver = device.driver();
    this.owner = owner;
    this.entries = entries;
    this.view = view;
  }

  static DeviceVector zeros(Device device, Owner owner, int size) {
    if (size < 0) {
      throw new IllegalArgumentException("a vector's size is negative: " + size);
    }
    Span entries = device.driver().doubles(owner, size);
    device.staging().reserve(size);
    device.driver().clear(entries);
    return new DeviceVector(device, owner, entries, false);
  }

  /** Returns an operand's memory, after checking its backend, its size and that it is open. */
  static Span entriesOf(Vector vector, Device device, int size) {
    if (!(vector instanceof DeviceVector other) || !other.device.equals(device)) {
      throw new IllegalArgumentException("a vector comes from another backend");
    }
    other.owner.requireOpen();
    Arguments.requireSize(other.size(), size);
    return other.entries;
  }

  private Span operand(Vector vector) {
    Span other = entriesOf(vector, device, size());
    if (other.overlaps(entries) && !other.equals(entries)) {
      throw new IllegalArgumentException("two vectors overlap in part");
    }
    return other;
  }

  @Override
  public int size() {
    return entries.count();
  }

  @Override
  public Vector slice(int offset, int size) {
    return new DeviceVector(device, owner, entries.slice(offset, size), true);
  }

  @Override
  public void read(double[] source, int offset) {
    Objects.checkFromIndexSize(offset, size(), source.length);
    driver.run(owner, () -> device.staging().upload(source, offset, entries));
  }

  @Override
  public void write(double[] target, int offset) {
    Objects.checkFromIndexSize(offset, size(), target.length);
    driver.run(owner, () -> device.staging().download(entries, target, offset));
  }

  @Override
  public void clear() {
    driver.run(owner, () -> driver.clear(entries));
  }

  @Override
  public void set(Vector x) {
    Span source = operand(x);
    if (!source.equals(entries)) {
      driver.run(owner, () -> driver.copy(source, entries));
    }
  }

  @Override
  public void scale(double factor) {
    driver.run(owner, () -> device.blas().scale(factor, entries));
  }

  @Override
  public void add(double factor, Vector x) {
    Span source = operand(x);
    if (source.equals(entries)) {
      scale(1 + factor);
    } else {
      driver.run(owner, () -> device.blas().add(factor, source, entries));
    }
  }

  @Override
  public void setProduct(Vector x, Vector y) {
    driver.run(
        owner,
        driver.prepareEntrywise(Kernel.MULTIPLY_ENTRIES, size(), operand(x), operand(y), entries));
  }

  @Override
  public double dot(Vector x) {
    double[] product = new double[1];
    dots(List.of(x), product);
    return product[0];
  }

  @Override
  public void dots(List<Vector> others, double[] products) {
    Objects.checkFromIndexSize(0, others.size(), products.length);
    List<Span> spans = others.stream().map(other -> entriesOf(other, device, size())).toList();
    driver.run(owner, () -> device.blas().dots(entries, spans, products));
  }

  @Override
  public double norm() {
    return driver.call(owner, () -> device.blas().norm(entries));
  }

  @Override
  public void close() {
    if (!view) {
      driver.release(owner);
    }
  }
}
