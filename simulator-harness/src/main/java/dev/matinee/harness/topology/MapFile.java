package dev.matinee.harness.topology;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.text.TextFile;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;
import org.jgrapht.alg.util.Triple;
import org.jgrapht.nio.BaseEventDrivenImporter;
import org.jgrapht.nio.ImportException;
import org.jgrapht.nio.gml.GmlEventDrivenImporter;
import org.jgrapht.nio.graphml.GraphMLEventDrivenImporter;
import org.xml.sax.SAXParseException;

/**
 * The nodes and edges of a GML or GraphML file, in the file's order and with their attributes. The content says which
 * of the two formats a file has.
 *
 * @param nodes by id
 */
record MapFile(Path path, Map<String, Attributes> nodes, List<Edge> edges) {
    /** An edge between the nodes with these ids. */
    record Edge(String source, String target, Attributes attributes) {}

    /** The attributes of a node or an edge, by their names in lower case. */
    record Attributes(Map<String, String> values) {
        /** Returns the value of the first of these attributes that is there and is not blank. */
        Optional<String> first(String... names) {
            return Stream.of(names)
                    .map(name -> values.getOrDefault(name, "").strip())
                    .filter(value -> !value.isEmpty())
                    .findFirst();
        }
    }

    static MapFile read(Path path) {
        String text = TextFile.read(path, "a map");
        MapFile file = new MapFile(path, new LinkedHashMap<>(), new ArrayList<>());
        boolean isXml = text.stripLeading().startsWith("<");
        try {
            if (isXml) {
                file.parseGraphMl(text);
            } else {
                file.parseGml(text);
            }
        } catch (ImportException e) {
            throw file.invalid("is not valid " + (isXml ? "GraphML: " : "GML: ") + TextFile.shorten(causeOf(e), 160));
        } catch (StackOverflowError e) {
            throw file.invalid("has too many levels of nesting");
        }
        file.requireNodesOfEdges();
        return file;
    }

    private void parseGraphMl(String text) {
        // The parser would read any file or URL that a document type declaration names.
        if (text.contains("<!DOCTYPE")) {
            throw invalid("has a DOCTYPE, which a map does not need. Remove it.");
        }
        GraphMLEventDrivenImporter importer = new GraphMLEventDrivenImporter();
        importer.setSchemaValidation(false);
        listenTo(importer, UnaryOperator.identity());
        importer.importInput(new StringReader(text.stripLeading()));
    }

    private void parseGml(String text) {
        GmlEventDrivenImporter importer = new GmlEventDrivenImporter();
        listenTo(importer, StringEscapeUtils::unescapeHtml4);
        GmlNormaliser gml = new GmlNormaliser(text);
        importer.importInput(new StringReader(gml.text()));
        if (edges.size() < gml.edgeCount()) {
            throw invalid("has an edge that lacks its source or its target");
        }
    }

    /** Both importers report an edge's attributes right after the edge. */
    private <V> void listenTo(
            BaseEventDrivenImporter<V, Triple<V, V, Double>> importer, UnaryOperator<String> unescape) {
        importer.addVertexConsumer(node -> {
            if (nodes.put(String.valueOf(node), new Attributes(new HashMap<>())) != null) {
                throw invalid("has two nodes with the id " + node);
            }
        });
        importer.addVertexAttributeConsumer((key, value) -> requireNonNull(nodes.get(String.valueOf(key.getFirst())))
                .values()
                .put(key.getSecond().toLowerCase(Locale.ROOT), unescape.apply(value.getValue())));
        importer.addEdgeConsumer(edge -> edges.add(new Edge(
                String.valueOf(edge.getFirst()), String.valueOf(edge.getSecond()), new Attributes(new HashMap<>()))));
        importer.addEdgeAttributeConsumer((key, value) -> edges.get(edges.size() - 1)
                .attributes()
                .values()
                .put(key.getSecond().toLowerCase(Locale.ROOT), value.getValue()));
    }

    private static String causeOf(Throwable failure) {
        if (failure instanceof SAXParseException syntax) {
            return "line " + syntax.getLineNumber() + ": " + syntax.getMessage();
        }
        return failure.getCause() == null ? String.valueOf(failure.getMessage()) : causeOf(failure.getCause());
    }

    private void requireNodesOfEdges() {
        if (nodes.isEmpty()) {
            throw invalid("has no nodes. A map is a graph in GML or GraphML.");
        }
        edges.stream()
                .flatMap(edge -> Stream.of(edge.source(), edge.target()))
                .filter(id -> !nodes.containsKey(id))
                .findFirst()
                .ifPresent(id -> {
                    throw invalid("has an edge to the id " + id + ", which no node has");
                });
    }

    /** Returns an error about this file, for the caller to throw. */
    BadInputException invalid(String cause) {
        return new BadInputException(path + ": " + cause);
    }
}
