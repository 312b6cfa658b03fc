module app {
  requires io.dhash;
}
