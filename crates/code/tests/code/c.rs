//! C and C++.

use xgrep_code::Language::{C, Cpp};

use crate::marked::check;

/// Headers are read as C++, so what holds for C must hold for both.
#[track_caller]
fn check_c(marked: &str) {
    check(C, marked);
    check(Cpp, marked);
}

#[test]
fn marks_and_prefixes_belong_to_their_region() {
    check_c(
        r#"a = «"x\"// /*"» ‹/* "b" */› + «L'\''» / «u8"\\"» + «'"'»; ‹// it's›
‹/*/ still
*/› b = «"one \
two"»; ‹// spliced \
line›
c = URL«"x"» + 1'000'000 + 0xFF'FF;
"#,
    );
}

#[test]
fn directives_are_code_with_comments_and_strings_in_them() {
    check_c(
        r#"#include «"a.h"» ‹// why›
#include <sys//it's.h>
#error don't do that, it's wrong
#define S «"x"» ‹/* y */›
#if 0
it isn't C
#endif
int ⟦f(void) {}⟧
"#,
    );
}

#[test]
fn raw_strings_end_only_at_their_delimiter() {
    check(
        Cpp,
        r#"auto a = «R"x(a)" \ }
)x"», b = «u8R"(")"»;
"#,
    );
}

#[test]
fn a_function_starts_at_the_line_of_its_name() {
    check_c(
        "static inline struct page *
⟦first(int a,
      int b)
{
	if (a) { return 0; }
}⟧
static void __printf(1, 2)
⟦__second(const char *format, ...)
	__releases(lock)
	__acquires(lock)
{
}⟧
__attribute__((cold)) static STACK_OF(X) *
⟦THIRD(void) {}⟧
void
⟦(*handler(int signal, void (*next)(int)))(int)
{
}⟧
int
⟦(isdigit)(int c) { return 0; }⟧
",
    );
}

#[test]
fn macros_define_functions_and_need_no_semicolon() {
    check_c(
        r#"DEFINE_LOCK(a)
⟦SYSCALL_DEFINE2(kill, int, pid,
		int, signal)
{
}⟧
module_init(start)
static int
⟦START(void) {}⟧
DEBUG_ONLY(int x;)
DECLARE(x)
⟦TEST_F(Suite, Case) {
}⟧
⟦TEST_CASE(«"adds"») {
};⟧
"#,
    );
}

#[test]
fn types_tables_and_declarations_are_no_functions() {
    check_c(
        r#"int declared(void);
DECLARE(x)
struct __attribute__((packed)) a { int (*call)(void); };
struct b __aligned(PAGE_SIZE) { int c; };
typedef enum { A = F(1) } e;
static struct ops table[] = {
	ROWS(x)
	{ .call = (struct call) { 1 } },
};
DEFINE_PER_CPU(struct b, each) = { 0 };
BEGIN(x)
extern «"C"» {
struct b ⟦make(void) { int class, new, operator; }⟧
}
"#,
    );
}

#[test]
fn the_keywords_of_cpp_are_names_in_c() {
    check_c(
        "int ⟦template(int a) {}⟧
struct class *⟦namespace(void) {}⟧
void ⟦throw(int a) {}⟧
struct namespace *⟦__find(__be32 address) {}⟧
",
    );
}

#[test]
fn a_header_keeps_the_bodies_of_all_branches() {
    check(Cpp, "enable_if_t<N >= 64> ⟦f()\n#if A\n{ a; }\n#else\n{ b; }⟧\n#endif\n");
}

#[test]
fn old_style_definitions_declare_parameters_before_the_body() {
    check_c(
        "int other();
char *
⟦copy(to, from, each)
	char *to, *from;
	int (*each)();
{
	return to;
}⟧
⟦main() {}⟧
",
    );
}

#[test]
fn a_define_is_no_function_and_its_braces_do_not_count() {
    check_c(
        r"#define GETTER(x) \
	int get_##x(void) { return x; }
#define OPEN { ‹/* a
b */› {
int ⟦f(void) {
  # define CLOSE }
}⟧
",
    );
}

#[test]
fn branches_that_each_open_a_brace_open_one() {
    check_c(
        "#ifdef WIDE
int ⟦f(long a) {
#else
int f(int a) {
#endif
#if A
if (a) {
#elif B
if (b) {
#else
{
#endif
}
#if A
}
#else
return 0; }⟧
#endif
#if 0
void gone(void) {
#else
void ⟦g(void) {
#endif
}⟧
",
    );
}

#[test]
fn each_branch_keeps_its_own_functions() {
    check_c(
        "#if A
void ⟦f(void) {}⟧
#else
void ⟦f(int a) {}⟧
#endif
#if A
void ⟦g(long a,
#else
void g(int a,
#endif
       int b)
{
}⟧
#if 0
void ⟦unused(void) {}⟧
#endif
",
    );
}

#[test]
fn methods_are_found_in_classes_and_namespaces() {
    check(
        Cpp,
        "namespace a::b VISIBLE(default) {
template <class T, int N = (1 > 2)>
class EXPORT(x) Box final : public Base<decltype(f(1))>, Other(T) {
    Q_PROPERTY(int x)
public:
    ⟦Box() : a{1}, b(2, {3}),
        Base<T>{} {
    }⟧
    virtual ⟦~Box() noexcept(true) {}⟧
    Box(const Box &) = delete;
    std::function<void(int)> callback{nullptr};
    int count GUARDED_BY(lock){0};
    [[nodiscard]] std::function<void(int)>
    ⟦get(Options options = {}, int n = int{}) const & override LOCKS(m) {
        struct Local { void f() {} };
        return [](int) {};
    }⟧
private slots:
    enum class E : int { A };
    void ⟦slot() {}⟧
};
auto lambda = [](int x) { if (x) {} };
}
",
    );
}

#[test]
fn operators_are_functions() {
    check(
        Cpp,
        r#"bool
⟦operator<(A a, A b) { return 1; }⟧
struct A {
    A &⟦operator=(A a) { return *this; }⟧
    int ⟦operator()(int a) const {
    }⟧
    explicit ⟦operator std::vector<int>() const {}⟧
    void *⟦operator new[](size_t n) {}⟧
    auto ⟦operator<=>(const A &) const -> int {}⟧
    A *⟦operator->() {}⟧
};
long ⟦operator«""»_km(long double x) {}⟧
"#,
    );
}

#[test]
fn templates_constraints_and_handlers_surround_a_function() {
    check(
        Cpp,
        "template <>
void Box<int>::
⟦put<char>(char c) {}⟧
template <class T> requires Small<T> && requires (T t) { t + t; }
auto ⟦add(T t) -> decltype(t + t)
    requires requires { t++; }
{
}⟧
template <class T> concept Big = requires (T t) { t.f(); };
⟦Box::Box(int a) try : a(a) {
} catch (const E &e) {
} catch (...) {
}⟧
⟦Box::Box() : a(1) MORE_INITIALISERS {
}⟧
int x;
",
    );
}
