//! The ordered writer over a `Vec<u8>`.

use super::*;

fn written(budget: usize, work: impl for<'w> FnOnce(&'w OrderedWriter<'w>)) -> String {
    let (mut bytes, stop) = (Vec::new(), Signal::default());
    {
        let writer = OrderedWriter::new(&mut bytes, b"|", Flush::WhenIdle, budget, &stop);
        work(&writer);
        writer.finish().unwrap();
    }
    String::from_utf8(bytes).unwrap()
}

#[test]
fn slots_are_written_by_position_with_a_separator_between_inputs() {
    let text = written(1 << 20, |writer| {
        let slots = [&[0][..], &[0, 5], &[1], &[2]].map(|at| writer.slot_at(at.into()));
        let (shared, after_first) = (writer.new_input(), slots[0].following());
        slots[3].write(writer.new_input(), b"d");
        slots[2].write(writer.new_input(), b"");
        slots[1].write(writer.new_input(), b"c");
        after_first.write(shared, b"b");
        slots[0].write(shared, b"a");
    });
    assert_eq!(text, "ab|c|d");
}

#[test]
fn a_later_slot_waits_when_the_budget_is_spent() {
    let text = written(3 * (OVERHEAD + 1), |writer| {
        let (first, second, input) = (writer.next_slot(), writer.next_slot(), writer.new_input());
        std::thread::scope(|scope| {
            scope.spawn(move || (0..9).for_each(|_| second.write(input, b"b")));
            while lock(&writer.state).sleepers == 0 {
                std::thread::yield_now();
            }
            assert_eq!(lock(&writer.state).waiting_bytes, 3 * (OVERHEAD + 1));
            first.write(input, b"a");
            drop(first);
        });
    });
    assert_eq!(text, "abbbbbbbbb");
}
