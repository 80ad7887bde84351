// Composes two machines with one of OpenFst's special matchers, for which it has no command.
// Usage: matchers phi|rho|sigma LABEL FIRST SECOND
#include <fst/fstlib.h>

template <class Matcher>
void Compose(int label, const fst::StdFst &first, const fst::StdFst &second) {
  fst::ComposeFstOptions<fst::StdArc, Matcher> options;
  options.matcher1 = new Matcher(first, fst::MATCH_NONE, fst::kNoLabel);
  options.matcher2 = new Matcher(second, fst::MATCH_INPUT, label);
  fst::StdVectorFst(fst::StdComposeFst(first, second, options)).Write("");
}

int main(int, char **arguments) {
  using Sorted = fst::SortedMatcher<fst::StdFst>;
  const std::string kind = arguments[1];
  const auto compose = kind == "phi"   ? Compose<fst::PhiMatcher<Sorted>>
                       : kind == "rho" ? Compose<fst::RhoMatcher<Sorted>>
                                       : Compose<fst::SigmaMatcher<Sorted>>;
  compose(std::stoi(arguments[2]), *fst::StdFst::Read(arguments[3]), *fst::StdFst::Read(arguments[4]));
}
