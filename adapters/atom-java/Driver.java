import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringWriter;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Puts ATOM's Java interpreter (github.com/SanRenSei/ATOM) behind opspec's wire format.
 *
 * <pre>java Driver.java [--version] COPY</pre>
 *
 * COPY is a checkout, which is compiled in memory, or a directory or jar of compiled classes.
 * Nothing is written to it. Needs a JDK, 17 or later.
 */
public final class Driver {
    private static final String RUNTIME = "main.ATOMRuntime";
    private static final String RUNTIME_SOURCE = "src/main/ATOMRuntime.java";

    /** Strings and comments, as ATOM reads them without and with the escape for a quote. */
    private static final List<Pattern> NOT_CODE = List.of(
            Pattern.compile("\"[^\"]*+\"|#[^\n]*+"),
            Pattern.compile("\"(?:\\\\\"|[^\"])*+\"|#[^\n]*+"));

    private Driver() {}

    /** Answers requests from standard input until it ends. */
    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        PrintStream wire = new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);
        try {
            boolean wantsVersion = args.length > 0 && args[0].equals("--version");
            if (args.length != (wantsVersion ? 2 : 1)) {
                throw new Refusal("usage: java Driver.java [--version] COPY");
            }
            Path copy = Path.of(args[args.length - 1]).toAbsolutePath();
            if (!isCheckout(copy) && !Files.isRegularFile(copy)
                    && !Files.isRegularFile(copy.resolve("main/ATOMRuntime.class"))) {
                throw new Refusal("no ATOM at " + copy + ": expected a checkout of SanRenSei/ATOM"
                        + " (with " + RUNTIME_SOURCE + "), or its classes in a directory or jar");
            }
            if (wantsVersion) {
                wire.println(commit(copy));
            } else {
                serve(classesOf(copy), wire);
            }
        } catch (Refusal refusal) {
            System.err.println("atom-java: " + refusal.getMessage());
            System.exit(2);
        }
    }

    private static void serve(Map<String, byte[]> classes, PrintStream wire)
            throws IOException, ReflectiveOperationException, Refusal {
        ClassLoader atom = new MemoryLoader(classes);
        Snapshot fresh = new Snapshot();
        for (String name : classes.keySet()) {
            fresh.addFields(Class.forName(name, true, atom), null);
        }
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            if (line.isBlank()) {
                continue;
            }
            Map<String, String> request = new RequestReader(line).read();
            String setup = request.getOrDefault("setup", "");
            String expr = request.get("expr");
            // Variables die with the call, so both parts make one program. Nothing follows the
            // expression: padding would hide faults of the lexer at the end of its input.
            String program = setup.isBlank() ? expr : setup + "\n;\n" + expr;
            wire.println("{\"id\":" + quote(request.get("id")) + "," + answer(atom, program) + "}");
            fresh.restore();
        }
    }

    /** The members of the response, other than its id. */
    private static String answer(ClassLoader atom, String program) throws ReflectiveOperationException, Refusal {
        if (NOT_CODE.stream().anyMatch(skip -> skip.matcher(program).replaceAll("").contains("@"))) {
            return "\"outcome\":\"unsupported\",\"reason\":\"@ imports a file\"";
        }
        Method run = atom.loadClass(RUNTIME).getMethod("processInput", String.class);
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, UTF_8));
        Object result;
        try {
            result = run.invoke(null, program);
        } catch (InvocationTargetException thrown) {
            Throwable cause = thrown.getCause();
            if (cause instanceof OutOfMemoryError || cause instanceof LinkageError) {
                // A crash, which must not pass for the language's own refusal.
                throw new Refusal(cause.toString());
            }
            // Operands with no operator between them are noticed only when they are evaluated.
            boolean syntax = cause.toString().contains("not enough operators") || !parses(atom, program);
            return "\"outcome\":\"error\",\"phase\":\"" + (syntax ? "syntax" : "runtime")
                    + "\",\"message\":" + quote(cause.toString()) + stdout(printed);
        }
        String stdout = stdout(printed); // before encoding, which runs the branches of controllers
        return "\"outcome\":\"value\",\"value\":" + new Encoder().encode(result) + stdout;
    }

    private static String stdout(ByteArrayOutputStream printed) {
        String text = printed.toString(UTF_8).replace(System.lineSeparator(), "\n");
        return text.isEmpty() ? "" : ",\"stdout\":" + quote(text);
    }

    private static boolean parses(ClassLoader atom, String program) throws ReflectiveOperationException {
        Class<?> template = atom.loadClass("main.ATOMTemplate");
        Method parse = atom.loadClass("main.ATOMElement").getMethod("fromTemplate", template);
        try {
            parse.invoke(null, template.getConstructor(String.class).newInstance(program));
            return true;
        } catch (InvocationTargetException refused) {
            return false;
        }
    }

    /** A JSON string. Half a surrogate pair, which UTF-8 cannot hold, becomes U+FFFD. */
    private static String quote(String text) {
        StringBuilder json = new StringBuilder("\"");
        text.codePoints().forEach(c -> {
            if (c == '"' || c == '\\') {
                json.append('\\').append((char) c);
            } else if (c < ' ') {
                json.append(String.format("\\u%04x", c));
            } else {
                json.appendCodePoint(Character.getType(c) == Character.SURROGATE ? 0xFFFD : c);
            }
        });
        return json.append('"').toString();
    }

    private static boolean isCheckout(Path directory) {
        return Files.isRegularFile(directory.resolve(RUNTIME_SOURCE));
    }

    /** ATOM has no version number: the commit of the checkout that is, or holds, the copy. */
    private static String commit(Path copy) {
        Path root = copy;
        while (root != null && !isCheckout(root)) {
            root = root.getParent();
        }
        if (root == null || !Files.exists(root.resolve(".git"))) {
            return "unknown";
        }
        try {
            Process git = new ProcessBuilder("git", "describe", "--always", "--dirty", "--abbrev=7", "--exclude=*")
                    .directory(root.toFile()).redirectError(ProcessBuilder.Redirect.DISCARD).start();
            String commit = new String(git.getInputStream().readAllBytes(), UTF_8).strip();
            return commit.isEmpty() ? "unknown" : commit;
        } catch (IOException noGit) {
            return "unknown";
        }
    }

    /** The interpreter's bytecode, by class name. Only the package `main`: no server, no tests. */
    private static Map<String, byte[]> classesOf(Path copy) throws Refusal {
        Map<String, byte[]> classes;
        try {
            if (isCheckout(copy)) {
                classes = compile(filesIn(copy.resolve("src/main"), ".java"));
            } else if (Files.isDirectory(copy)) {
                classes = readClasses(copy.resolve("main"));
            } else {
                try (FileSystem jar = FileSystems.newFileSystem(copy)) {
                    classes = readClasses(jar.getPath("main"));
                }
            }
        } catch (IOException | ProviderNotFoundException unreadable) {
            throw new Refusal("cannot read ATOM's classes from " + copy + ": " + unreadable);
        }
        if (!classes.containsKey(RUNTIME)) {
            throw new Refusal("no class " + RUNTIME + " in " + copy);
        }
        return classes;
    }

    private static List<Path> filesIn(Path directory, String suffix) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(suffix)).toList();
        }
    }

    private static Map<String, byte[]> readClasses(Path directory) throws IOException {
        Map<String, byte[]> classes = new HashMap<>();
        for (Path file : filesIn(directory, ".class")) {
            String name = file.getFileName().toString().replaceFirst("\\.class$", "");
            classes.put("main." + name, Files.readAllBytes(file));
        }
        return classes;
    }

    private static Map<String, byte[]> compile(List<Path> sources) throws IOException, Refusal {
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        if (javac == null) {
            throw new Refusal("compiling a checkout needs a JDK; this Java has no compiler");
        }
        Map<String, byte[]> classes = new HashMap<>();
        StandardJavaFileManager disk = javac.getStandardFileManager(null, null, UTF_8);
        try (JavaFileManager memory = new ForwardingJavaFileManager<>(disk) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return classFile(name, classes);
            }
        }) {
            StringWriter log = new StringWriter();
            List<String> options = List.of("-proc:none", "-nowarn");
            if (!javac.getTask(log, memory, null, options, null, disk.getJavaFileObjectsFromPaths(sources)).call()) {
                throw new Refusal("the checkout does not compile:\n" + log);
            }
        }
        return classes;
    }

    /** A class file that lands in {@code classes} when the compiler closes it. */
    private static JavaFileObject classFile(String name, Map<String, byte[]> classes) {
        return new SimpleJavaFileObject(URI.create("memory:/" + name), JavaFileObject.Kind.CLASS) {
            @Override
            public OutputStream openOutputStream() {
                return new ByteArrayOutputStream() {
                    @Override
                    public void close() {
                        classes.put(name, toByteArray());
                    }
                };
            }
        };
    }

    /** The driver cannot do its job; the message says why. */
    private static final class Refusal extends Exception {
        private static final long serialVersionUID = 1L;

        Refusal(String message) {
            super(message);
        }
    }

    private static final class MemoryLoader extends ClassLoader {
        private final Map<String, byte[]> classes;

        MemoryLoader(Map<String, byte[]> classes) {
            super(ClassLoader.getPlatformClassLoader());
            this.classes = classes;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] code = classes.get(name);
            if (code == null) {
                throw new ClassNotFoundException(name);
            }
            return defineClass(name, code, 0, code.length);
        }
    }

    /**
     * All that ATOM's static fields lead to, to be put back after each request: its own reset() misses
     * some of it. Loading the classes again would do as well, but is several times slower.
     */
    private static final class Snapshot {
        private interface Undo {
            void run() throws IllegalAccessException;
        }

        private final List<Undo> undos = new ArrayList<>();
        private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

        /** Notes the fields that {@code type} declares: the static ones if there is no owner. */
        void addFields(Class<?> type, Object owner) throws IllegalAccessException {
            for (Field field : type.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers()) == (owner == null)) {
                    field.setAccessible(true);
                    Object value = field.get(owner);
                    if (!Modifier.isFinal(field.getModifiers())) {
                        undos.add(() -> field.set(owner, value));
                    }
                    add(value);
                }
            }
        }

        void restore() throws IllegalAccessException {
            for (Undo undo : undos) {
                undo.run();
            }
        }

        private void add(Object value) throws IllegalAccessException {
            if (value == null || !seen.add(value)) {
                return;
            }
            Collection<?> members = List.of();
            if (value instanceof Collection<?> collection) {
                members = addItems(collection);
            } else if (value instanceof Map<?, ?> map) {
                members = addEntries(map);
            } else if (value instanceof Object[] array) {
                Object[] saved = array.clone();
                undos.add(() -> System.arraycopy(saved, 0, array, 0, saved.length));
                members = Arrays.asList(saved);
            }
            for (Object member : members) {
                add(member);
            }
            Class<?> type = value.getClass();
            for (; type.getClassLoader() instanceof MemoryLoader; type = type.getSuperclass()) {
                addFields(type, value);
            }
        }

        private <T> Collection<T> addItems(Collection<T> items) {
            List<T> saved = new ArrayList<>(items);
            undos.add(() -> {
                if (!saved.equals(new ArrayList<>(items))) { // some cannot be written to
                    items.clear();
                    items.addAll(saved);
                }
            });
            return saved;
        }

        private <K, V> Collection<V> addEntries(Map<K, V> entries) {
            Map<K, V> saved = new LinkedHashMap<>(entries);
            undos.add(() -> {
                if (!saved.equals(entries)) {
                    entries.clear();
                    entries.putAll(saved);
                }
            });
            return saved.values();
        }
    }

    /** Walks an ATOMValue by reflection, since its own text form loses information. */
    private static final class Encoder {
        private static final String CONTROLLER = "{\"type\":\"controller\"}";
        /** For what has no form on the wire, such as an array inside itself. */
        private static final String OPAQUE = "{\"type\":\"object\"}";

        private final Set<Object> enclosing = Collections.newSetFromMap(new IdentityHashMap<>());

        String encode(Object value) throws ReflectiveOperationException {
            // The for-each loop gives Java's null, not ATOM's.
            return switch (value == null ? "NULL" : String.valueOf(call(value, "getType"))) {
                case "NULL" -> "{\"type\":\"null\"}";
                case "BOOLEAN" -> tagged("bool", call(value, "getBoolVal"));
                case "INT" -> tagged("int", quote(call(value, "getIntVal").toString()));
                case "STRING" -> tagged("string", quote((String) call(value, "getStrVal")));
                case "ARRAY" -> array(call(value, "getArrVal"));
                case "OBJECT" -> controller(call(value, "getObjVal"));
                default -> OPAQUE;
            };
        }

        private String array(Object array) throws ReflectiveOperationException {
            if (!enclosing.add(array)) {
                return OPAQUE;
            }
            StringJoiner items = new StringJoiner(",", "[", "]");
            for (Object item : (List<?>) call(array, "toList")) {
                items.add(encode(item));
            }
            enclosing.remove(array);
            return tagged("list", items);
        }

        /** A map if every branch is `constant: result`, and otherwise opaque. */
        private String controller(Object scope) throws ReflectiveOperationException {
            if (!enclosing.add(scope)) {
                return CONTROLLER;
            }
            try {
                Map<String, String> entries = new LinkedHashMap<>();
                for (Object branch : new ArrayList<>((List<?>) field(scope, "branches"))) {
                    List<?> condition = (List<?>) ((Object[]) branch)[0];
                    List<?> body = (List<?>) ((Object[]) branch)[1];
                    if (condition.isEmpty() && body.isEmpty()) {
                        continue; // how `{}` is parsed
                    }
                    if (condition.size() != 1 || body.isEmpty() || !isConstant(condition.get(0))) {
                        return CONTROLLER;
                    }
                    // Writing a key puts a new branch in front, and lookup takes the first.
                    String key = encode(evaluate(condition));
                    if (!entries.containsKey(key)) {
                        entries.put(key, encode(evaluate(body)));
                    }
                }
                StringJoiner pairs = new StringJoiner(",", "[", "]");
                entries.forEach((key, value) -> pairs.add("[" + key + "," + value + "]"));
                return tagged("map", pairs);
            } catch (InvocationTargetException needsAnArgument) {
                return CONTROLLER;
            } finally {
                enclosing.remove(scope);
            }
        }

        private static boolean isConstant(Object expression) throws ReflectiveOperationException {
            List<?> parts = (List<?>) field(expression, "children");
            return parts.size() == 1 && parts.get(0).getClass().getName().equals("main.ATOMValue");
        }

        private static Object evaluate(List<?> statements) throws ReflectiveOperationException {
            Object last = null;
            for (Object statement : statements) {
                last = call(statement, "eval");
            }
            return last;
        }

        private static String tagged(String type, Object json) {
            return "{\"type\":\"" + type + "\",\"value\":" + json + "}";
        }

        private static Object call(Object target, String name) throws ReflectiveOperationException {
            return target.getClass().getMethod(name).invoke(target);
        }

        private static Object field(Object target, String name) throws ReflectiveOperationException {
            Field field = target.getClass().getDeclaredField(name);
            field.setAccessible(true);
            return field.get(target);
        }
    }

    /** Reads the string members of one JSON object and passes over the others. The JDK has no parser. */
    private static final class RequestReader {
        private final String line;
        private int at;

        RequestReader(String line) {
            this.line = line.strip();
        }

        Map<String, String> read() throws Refusal {
            Map<String, String> members = new HashMap<>();
            try {
                String key = null;
                int depth = 0;
                do {
                    char c = line.charAt(at++);
                    if (c == '"') {
                        String text = restOfString();
                        if (depth == 1 && key == null) {
                            key = text;
                        } else if (depth == 1) {
                            members.put(key, text);
                        }
                    } else if (c == '{' || c == '[') {
                        depth++;
                    } else if (c == '}' || c == ']') {
                        depth--;
                    } else if (c == ',' && depth == 1) {
                        key = null;
                    }
                } while (depth > 0);
            } catch (IndexOutOfBoundsException | NumberFormatException malformed) {
                members.clear();
            }
            if (!members.containsKey("id") || !members.containsKey("expr")) {
                throw new Refusal("not a request with an id and an expr: " + line);
            }
            return members;
        }

        private String restOfString() {
            StringBuilder text = new StringBuilder();
            for (char c = line.charAt(at++); c != '"'; c = line.charAt(at++)) {
                if (c != '\\') {
                    text.append(c);
                } else if (line.charAt(at) == 'u') {
                    text.append((char) Integer.parseInt(line, at + 1, at + 5, 16));
                    at += 5;
                } else {
                    text.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(line.charAt(at++))));
                }
            }
            return text.toString();
        }
    }
}
