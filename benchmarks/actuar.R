# Ruin probabilities by actuar. Prints one line a model: name, least seconds, then the 500 values.
suppressMessages(library(actuar))
surplus <- (1:500) / 5

report <- function(name, work, repeats) {
  least <- Inf
  for (i in seq_len(repeats)) {
    start <- Sys.time()
    values <- work()
    least <- min(least, as.numeric(Sys.time() - start, units = "secs"))
  }
  cat(name, least, sprintf("%.17g", values), "\n")
}

# The mean of Panjer's lower and upper bounds for the geometric sum of ladder heights (mean claim 1).
panjer <- function(limited_mean) {
  bound <- function(method) {
    heights <- discretize(limited_mean(x), from = 0, to = 100.02, step = 0.01, method = method)
    total <- suppressWarnings(aggregateDist("recursive", model.freq = "geometric", model.sev = heights,
                                            prob = 1 / 6, x.scale = 0.01, maxit = 10001))
    1 - total(surplus + 1e-9 - (method == "upper") * 0.01)
  }
  (bound("lower") + bound("upper")) / 2
}

report("hyperexponential", function() {
  claims <- list(rate = c(3, 1, 0.2), weights = c(0.6, 0.3, 0.1))
  ruin(claims = "exponential", par.claims = claims, wait = "exponential",
       par.wait = list(rate = 1), premium.rate = 1.2)(surplus)
}, 50)
report("Lomax", function() panjer(function(x) levpareto(x, 2.5, 1.5)), 3)
report("lognormal", function() panjer(function(x) levlnorm(x, -0.5, 1)), 3)
