//! Java and C#.

use xgrep_code::Language::{CSharp, Java};

use crate::marked::check;

#[test]
fn a_text_block_holds_quotes() {
    check(
        Java,
        r#"String a = «"""
    "one" \""" // }
    """» + «'"'» + «""»; ‹/** doc */›
"#,
    );
}

#[test]
fn java_annotations_and_result_types_are_outside() {
    check(
        Java,
        r#"@Entity(names = {«"a"»}) class A<T> extends B<T> {
    @Override
    @a.Tags({@Tag(«"x"»)})
    public <U extends T> List<U>[]
    ⟦find(@Size(of = {1}) int a)
        throws E, F {
        new Thread() { public void run() {} };
    }⟧
    ⟦A() {}⟧
    abstract void declared();
    static { if (x) { y(); } synchronized (z) {} }
    int[] table = {1};
    Runnable task = () -> { try (R r = open()) {} };
    @interface Note { String[] value() default {}; }
    interface I { default void ⟦f() {}⟧ }
}
"#,
    );
}

#[test]
fn java_methods_are_found_in_enum_constants_records_and_anonymous_classes() {
    check(
        Java,
        "enum Op {
    PLUS(1) {
        int ⟦apply() { return 1; }⟧
    },
    NONE() {},
    WRAPPED(new Task() {
        public void ⟦run() {}⟧
    });
    ⟦Op(int a) {}⟧
    static final Order BY = wrap(A.class, new Order<T>() {
        public int ⟦compare(T a, T b) {
        }⟧
    });
}
record Point(int x) implements Shape {
    ⟦Point {
    }⟧
}
",
    );
}

#[test]
fn csharp_has_verbatim_raw_and_interpolated_strings() {
    check(
        CSharp,
        r#"#region Don't "stop
a = «@"c:\ ""q""
\"» + «$"{{x}} »{y,5:«N2»}« »{(b ? «"c"» : global::D)}«"» + «@$"\»{x}«"""» + «""»;
b = «"""
  "{x}" \
  """» + «$$"""{x} {»{{y}}«}"""» + «'"'»;
"#,
    );
}

#[test]
fn csharp_members_with_code_are_functions() {
    check(
        CSharp,
        "namespace N;
public class A<T>(int seed) : B(seed) where T : class, new() {
    [Test(1)]
    public static (int a, int b)
    ⟦Pair<U>(U u = default) where U : new() {
        int Local() => 1;
    }⟧
    ⟦A() : base(() => { }) { }⟧
    ⟦~A() { }⟧
    public int ⟦Twice(int x) =>
        x switch { 1 => 2, _ => 0 };⟧
    public int ⟦Count => 1;⟧
    public int Auto { get; private set; } = Make(x => x);
    public int ⟦Full {
        [Pure] get { return 1; }
        set => x = value;
    }⟧
    public T ⟦this[int i] { get => a[i]; }⟧
    event Handler ⟦Changed { add { } remove { } }⟧
    public static bool ⟦operator ==(A a, A b) => true;⟧
    public static implicit ⟦operator int(A a) { }⟧
    Func<int, int> field = x => { return x; };
    List<int> list = new List<int>(4) { 1 };
    abstract void Declared();
    enum E { A = 1, B }
    record R(int X) { void ⟦I<int>.F() { }⟧ }
}
",
    );
}

#[test]
fn csharp_statements_outside_a_class_are_no_functions() {
    check(
        CSharp,
        "using (var a = Open()) { }
foreach (var x in y) { if (x) { } else { } }
app.Get(x => { });
void ⟦Local() {
#if A
    if (a) {
#else
    if (b) {
#endif
    }
}⟧
",
    );
}
