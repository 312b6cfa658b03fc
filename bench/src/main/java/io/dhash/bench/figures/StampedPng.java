package io.dhash.bench.figures;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.dhash.bench.results.Result;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;

/**
 * A PNG file with a digest of the results that it shows, in a text chunk. Fonts differ between
 * machines, so its pixels cannot tell whether it is up to date.
 */
final class StampedPng {
  private static final String PNG_METADATA = "javax_imageio_png_1.0";

  private StampedPng() {}

  static void write(Path file, BufferedImage image, List<Result> results) throws IOException {
    IIOMetadataNode entry = new IIOMetadataNode("tEXtEntry");
    entry.setAttribute("keyword", "Results");
    entry.setAttribute("value", digest(results));
    IIOMetadataNode root = new IIOMetadataNode(PNG_METADATA);
    root.appendChild(new IIOMetadataNode("tEXt")).appendChild(entry);
    ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
    IIOMetadata metadata = writer.getDefaultImageMetadata(new ImageTypeSpecifier(image), null);
    metadata.mergeTree(PNG_METADATA, root);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = ImageIO.createImageOutputStream(bytes)) {
      writer.setOutput(out);
      writer.write(new IIOImage(image, null, metadata));
    } finally {
      writer.dispose();
    }
    Files.createDirectories(file.resolveSibling(""));
    Files.write(file, bytes.toByteArray());
  }

  static boolean shows(Path file, List<Result> results) throws IOException {
    return Files.exists(file) && Files.readString(file, ISO_8859_1).contains(digest(results));
  }

  private static String digest(List<Result> results) {
    return UUID.nameUUIDFromBytes(results.toString().getBytes(UTF_8)).toString();
  }
}
