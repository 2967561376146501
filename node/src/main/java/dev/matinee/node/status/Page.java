package dev.matinee.node.status;

/** What is answered at one path. */
public record Page(int status, String type, String body) {
    public static Page text(int status, String line) {
        return new Page(status, "text/plain; charset=utf-8", line + "\n");
    }

    /** In the text format of Prometheus. */
    public static Page metrics(String body) {
        return new Page(200, "text/plain; version=0.0.4; charset=utf-8", body);
    }
}
