# Serves an R function as an ecosweep model: Rscript ecosweep.R SCRIPT.
#
# SCRIPT defines simulate(params), which returns a named list or vector of
# outputs. It may also take arguments named seed or replicate. Before each call,
# R's generator is set to the replicate's own L'Ecuyer-CMRG state.
#
# Only base R is needed. Nothing here is in the global environment, so the script
# may clear it, or mask any function.
local(envir = new.env(parent = baseenv()), {
  script <- commandArgs(trailingOnly = TRUE)[1]
  outputs <- strsplit(Sys.getenv("ECOSWEEP_OUTPUTS"), ",", fixed = TRUE, useBytes = TRUE)[[1]]
  if (is.na(script) || length(outputs) == 0) {
    stop("use this in a spec, as command: [Rscript, ecosweep.R, SCRIPT]", call. = FALSE)
  }
  Encoding(outputs) <- "UTF-8"
  if (!l10n_info()[["UTF-8"]]) {
    invisible(suppressWarnings(Sys.setlocale("LC_CTYPE", "C.UTF-8")))
  }
  options(warn = 1, showErrorCalls = FALSE)

  # Requests are ASCII with no spaces, and quotes within text are escaped as
  # \u0022, so splitting at quotes leaves names and text in the even places.
  read_request <- function(line) {
    parts <- strsplit(line, '"', fixed = TRUE)[[1]]
    for (i in grep("\\", parts, fixed = TRUE)) {
      parts[i] <- str2lang(paste0('"', parts[i], '"'))
    }
    last <- length(parts)
    params <- list()
    i <- 4L
    while (i < last - 5L) {
      value <- parts[i + 1L]
      if (value == ":") {
        params[[parts[i]]] <- parts[i + 2L]
        i <- i + 4L
      } else {
        value <- chartr(":,}", "   ", value)
        params[[parts[i]]] <- switch(substr(value, 2L, 2L), t = TRUE, f = FALSE, as.numeric(value))
        i <- i + 2L
      }
    }
    numbers <- as.numeric(unlist(strsplit(chartr(":[]}", "    ", parts[last - c(4L, 2L, 0L)]), ",", fixed = TRUE)))
    list(params = params, replicate = numbers[1], seed = numbers[2], seeds = as.integer(numbers[3:8]))
  }

  quote_text <- function(text) {
    codes <- utf8ToInt(iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "?"))
    characters <- intToUtf8(codes, multiple = TRUE)
    special <- codes < 32L | codes == 34L | codes == 92L
    characters[special] <- sprintf("\\u%04x", codes[special])
    paste0('"', paste(characters, collapse = ""), '"')
  }
  keys <- paste0(vapply(outputs, quote_text, ""), ":")

  encode <- function(name, value) {
    if (is.null(value)) return("null")
    if (length(value) != 1L || !is.atomic(value) || is.complex(value)) {
      stop("output ", name, " is ", class(value)[1], " of length ", length(value), "; return a single value", call. = FALSE)
    }
    if (is.na(value)) return("null")
    if (is.logical(value)) return(if (value) "true" else "false")
    if (is.character(value) || is.factor(value)) return(quote_text(as.character(value)))
    if (is.finite(value)) sprintf("%.17g", as.numeric(value)) else "null"
  }

  answer <- function(result) {
    if (length(outputs) == 1L && length(result) == 1L && is.null(names(result))) {
      names(result) <- outputs
    }
    places <- match(outputs, names(result))
    if (anyNA(places)) {
      given <- if (is.null(names(result))) "no names" else toString(names(result), width = 200)
      stop("simulate returned ", given, " but no ", outputs[is.na(places)][1],
           "; return every output in a named list, with NA for a missing value", call. = FALSE)
    }
    values <- keys
    for (i in seq_along(places)) values[i] <- encode(outputs[i], result[[places[i]]])
    paste0("{", paste0(keys, values, collapse = ","), "}")
  }

  failure <- function(error) {
    call <- conditionCall(error)
    place <- if (is.null(call)) "" else paste0(" (in ", deparse(call, nlines = 1L), ")")
    paste0('{"error":', quote_text(paste0("Error: ", conditionMessage(error)[1], place)), "}")
  }

  # Whatever the script draws while loading is the same in every process.
  set.seed(0, kind = "L'Ecuyer-CMRG")
  kind <- get(".Random.seed", globalenv())[1]
  code <- readLines(script, warn = FALSE)
  code <- sub("^\xef\xbb\xbf", "", code, useBytes = TRUE)
  Encoding(code) <- if (all(validUTF8(code))) "UTF-8" else "latin1"
  code <- tryCatch(parse(text = code, srcfile = srcfilecopy(script, code)), error = function(error) {
    stop(conditionMessage(error), call. = FALSE)
  })
  for (statement in code) eval(statement, globalenv())
  simulate <- get0("simulate", globalenv(), mode = "function", inherits = FALSE)
  if (is.null(simulate)) {
    stop(script, " defines no function simulate(params); add one", call. = FALSE)
  }
  arguments <- formals(simulate)[-1]
  extras <- intersect(names(arguments), c("seed", "replicate"))
  required <- names(arguments)[vapply(arguments, identical, NA, quote(expr = ))]
  if (is.null(formals(simulate)) || !all(required %in% c(extras, "..."))) {
    stop("simulate must take the parameters as one list; write simulate <- function(params), and use params$name", call. = FALSE)
  }
  invocation <- as.call(c(quote(simulate), quote(params), sapply(extras, as.name)))

  requests <- file("stdin", open = "r")
  while (length(line <- readLines(requests, n = 1L)) > 0L) {
    request <- read_request(line)
    assign(".Random.seed", c(kind, request$seeds), envir = globalenv())
    reply <- tryCatch(answer(eval(invocation, request)), error = failure)
    while (sink.number() > 0L) sink()
    # The empty line ends any line that the script left open.
    writeLines(c("", reply), useBytes = TRUE)
    flush(stdout())
  }
})
